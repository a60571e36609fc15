"""Writing the tables that hold whole labels, and dates of creation and change."""

import sqlite3

from lodserver.publish.build.index.tables import Inserter
from lodserver.rdf.model.resources import Resource, worded
from lodserver.rdf.model.roles import PART_KINDS
from lodserver.vocab.index import DATED_ROLES
from lodserver.vocab.labels import label_key, labels_by_kind


class LabelWriter:
    """Fills the tables `label` and `dated`."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        connection.execute("CREATE TEMP TABLE new_label (key, language, kind, card, text)")
        self._labels = Inserter(connection, "new_label")

    def add(self, id_: int, resource: Resource) -> None:
        """Notes the labels and dates of the resource, whose card has this id."""
        if resource.kind in PART_KINDS:
            return
        rows = []
        for kind, labels in labels_by_kind(resource).items():
            for label in labels:
                rows.append((label_key(label.value), label.language, int(kind), id_, label.value))
        self._labels.add(rows)
        for position, role in enumerate(DATED_ROLES):
            for date in worded(resource.roles, role):
                row = (position, id_, date.value)
                self._connection.execute("INSERT INTO dated VALUES (?, ?, ?)", row)

    def finish(self) -> None:
        """Moves the labels into their table in its order, which is quicker than as they come."""
        self._labels.flush()
        self._connection.execute(
            "INSERT OR IGNORE INTO label SELECT * FROM new_label ORDER BY 1, 2, 3, 4"
        )
