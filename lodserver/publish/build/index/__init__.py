"""The writers of the tables in `vocab/index.sql`."""
