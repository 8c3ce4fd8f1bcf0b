"""Run a study: the plan, the workers, the store and resuming."""
