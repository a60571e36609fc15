"""Running visitors' queries in processes that can be killed."""
