"""Changes that do not come from a repository: patches and folders."""
