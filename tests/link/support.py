import csv

import rdflib


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def save(path, rows, encoding="utf-8", delimiter=","):
    columns = list(dict.fromkeys(column for row in rows for column in row))
    with path.open("w", encoding=encoding, newline="") as stream:
        writer = csv.DictWriter(stream, columns, delimiter=delimiter)
        writer.writeheader()
        writer.writerows(rows)


def local(iri):
    return str(iri).replace("#", "/").rpartition("/")[2]


def short_triples(path):
    return {tuple(map(local, triple)) for triple in rdflib.Graph().parse(path)}
