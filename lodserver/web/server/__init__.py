"""Running the application: its processes and connections, reloading, and caches."""
