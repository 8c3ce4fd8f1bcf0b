"""The OpenSees engine: the default, and the judge of any other."""
