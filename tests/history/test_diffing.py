"""The function behind `lodserver diff`."""

import json

from lodserver.publish.diffing import SiteRelease, diff
from lodserver.site.folder import Site
from tests.support import EX, run, site_of, vocabulary

OLD = ':a a skos:Concept ; skos:prefLabel "Axe"@en .'
NEW = ':a a skos:Concept ; skos:prefLabel "Ax"@en ; :gone true .'


def test_it_gives_what_the_command_prints(tmp_path):
    old, new = vocabulary(tmp_path, OLD, "1"), vocabulary(tmp_path, NEW, "2")
    printed = run("diff", old, new, "--type", "Concept", "--lang", "EN", "--format", "json").stdout
    found = diff(str(old), [new])
    assert found.reports("Concept", "EN") == json.loads(printed)
    assert found.total == sum(len(entries) for entries in found.reports().values()) > 0
    assert diff(old, old).total == 0


def test_a_release_brings_the_roles_of_its_site(tmp_path):
    site = Site(site_of(tmp_path, OLD, config=f'[roles]\nretired = ["{EX}gone"]'))
    found = diff(SiteRelease(site, "1"), vocabulary(tmp_path, NEW, "2"))
    assert [entry["uri"] for entry in found.reports()["deprecated"]] == [f"{EX}a"]
