"""Study file to a validated, frozen Study."""
