import json

from tests.support import run


def concepts(names):
    """Labelled concepts, one for each letter."""
    return "".join(f':{n} a skos:Concept ; skos:prefLabel "Label {n}"@en .\n' for n in names)


def findings(*arguments, status=0):
    """What `check` found, by check."""
    report = json.loads(run("check", *arguments, "--format", "json", status=status).stdout)
    return {group["check"]: group["findings"] for group in report["checks"]}


def rule(folder, where, name="own.rq", kind="Error", message='"[1] is above [2]."'):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(
        f"PREFIX r: <urn:rules:>\nCONSTRUCT {{ [] a r:{kind} ; r:message {message} ; "
        f"r:implicated (?one ?other) }}\nWHERE {{ {where} }}\n"
    )
    return folder
