"""The one definition of problems, settings and results that the API, files and command share."""
