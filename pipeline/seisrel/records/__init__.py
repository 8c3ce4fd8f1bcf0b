"""Ground-motion records: reading, suites and scaling."""
