"""The form of each kind of study, in a module named after the kind."""
