"""Validation against a publisher's SHACL shapes.

`reading` makes one graph of the files, and `validating` hands it with the data to a process of
its own. There `worker` runs pySHACL, and `wording` turns the `results` into findings.
"""
