"""The database, which is the truth about every run. Each change of state is one function."""
