"""The nginx configuration of an export."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from lodserver.rdf.arks import ark_slash, other_ark_form
from lodserver.web.export.choosing import VARIABLE, Step, document_steps, site_steps
from lodserver.web.export.files import SERVER_FOLDER
from lodserver.web.export.routes import MEDIA_TYPES, Routes, longest_mount_first
from lodserver.web.http.responses import POLICY

_VARIABLES = {"accept": "http_accept", "accept_language": "http_accept_language"}
_HEADERS = f"""add_header Access-Control-Allow-Origin * always;
        add_header X-Content-Type-Options nosniff always;
        add_header Content-Security-Policy "{POLICY}" always;"""
_NEGOTIATED = f"""{_HEADERS}
        add_header Vary "Accept, Accept-Language" always;"""
_REFUSE = 'if ($lod_format = "") { return 406; }'


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _value(text: str) -> str:
    """Literal text for a directive that takes variables. nginx has no escape for their "$"."""
    return _quoted(text).replace("$", "${lod_dollar}")


def _variable(match: re.Match[str]) -> str:
    """A variable of a step, as nginx writes it."""
    name = _VARIABLES.get(match[1], f"lod_{match[1]}")
    return "${" + name + "}"


def _map(step: Step) -> str:
    """The `map` block that carries out a step."""
    text = VARIABLE.sub(_variable, step.text)
    cases = ""
    for pattern, value in step.cases:
        cases += f"    {_quoted('~*' + pattern)} {_quoted(value)};\n"
    return f'map "{text}" $lod_{step.name} {{\n{cases}    default "{step.otherwise}";\n}}\n'


def _latest_map(number: int, routes: Routes) -> str:
    """The `map` block that turns a stable URI's path into the resource's path in `latest`."""
    # It reads the path as it was sent, since a decoded one must not go into a header.
    depth = routes.mount.count("/")
    mount_and_rest = f"^((?:/[^/]*){{{depth}}})(/.*)"
    return f'map $lod_asked $lod_latest{number} {{ "~{mount_and_rest}" "$1/version/latest$2"; }}\n'


def _front_page_as_data(datasets: Sequence[Routes]) -> str:
    """Leads a program that asks for the front page to the dataset that is mounted there."""
    directives = ""
    for routes in datasets:
        if routes.front:
            answer = f'return 303 "{routes.front}about.$lod_format";'
            directives += f'if ($lod_format !~ "^(html)?$") {{ {answer} }} '
            if routes.front in routes.ontologies:
                directives += f'if ($http_accept = "") {{ return 303 "{routes.front}about.rdf"; }} '
    return directives


def _exceptions(number: int, routes: Routes) -> Iterator[str]:
    """A location for each stable URI that the general rule would lead astray."""
    by_path: dict[str, dict[str, str]] = {}
    for (path, query), folder in routes.exceptions.items():
        by_path.setdefault(path, {})[query] = folder
    for path, folders in by_path.items():
        by_query = ""
        otherwise = "return 404;"
        for query, folder in folders.items():
            ending = routes.ending_variable(path, folder)
            answer = f'return 303 "{folder}about.$lod_{ending}{number}";'
            if query:
                pattern = _quoted(f"^{re.escape(query)}$")
                by_query += f"if ($args ~ {pattern}) {{ {answer} }} "
            else:
                otherwise = answer
        yield f"""    location = {_quoted(path)} {{
        {_NEGOTIATED}
        {_REFUSE} {by_query}{otherwise}
    }}
"""


def _other_ark_form(routes: Routes) -> str:
    """Leads from the other form of the dataset's ARKs to its own."""
    other = other_ark_form(routes.mount)
    if other == routes.mount:
        return ""
    return f"""    location ~ {_quoted(f"^{re.escape(other)}(/|$)")} {{
        if ($request_uri ~ "^(.*?/ark:)/?(.*)") {{ return 308 "$1{ark_slash(routes.mount)}$2"; }}
    }}"""


def _dataset(number: int, routes: Routes) -> str:
    """The locations of one dataset, whose variables end in its `number`.

    After the exceptions come the pages of releases, "about", "about.html", a resource in one
    release, and last its stable URI.
    """
    mount = re.escape(routes.mount)
    ending = f"$lod_ending{number}"
    language = f"$lod_language{number}"
    return f"""{"".join(_exceptions(number, routes))}{_other_ark_form(routes)}
    location ~ {_quoted(f"^(?<lod_folder>{mount}/version(?:/[^/]+)?)/?$")} {{
        {_NEGOTIATED}
        {_REFUSE} try_files $lod_folder/index.{ending} $lod_folder/index.$lod_format =404;
    }}
    location ~ {_quoted(f"^{mount}/version/.*/about$")} {{
        {_NEGOTIATED}
        add_header Content-Location $lod_asked.{ending};
        {_REFUSE} try_files $lod_file.{ending} =404;
    }}
    location ~ {_quoted(f"^(?<lod_folder>{mount}/version/.*)/about[.]html$")} {{
        {_NEGOTIATED}
        try_files $lod_folder/about.{language}.html =404;
    }}
    location ~ {_quoted(f"^{mount}/version/")} {{
        {_NEGOTIATED}
        if (!-f $document_root$uri/about.ttl) {{ return 404; }}
        {_REFUSE} return 303 $lod_asked/about.{ending};
    }}
    location ~ {_quoted(f"^{mount}/(?<lod_rest>.+)")} {{
        {_NEGOTIATED}
        set $lod_mount {_value(routes.mount)};
        if (!-f $document_root$lod_mount/version/latest/$lod_rest/about.ttl) {{ return 404; }}
        {_REFUSE} return 303 $lod_latest{number}/about.{ending};
    }}
"""


def configuration(root: Path, prefix: str, datasets: Sequence[Routes]) -> str:
    """The text of nginx.conf, for an export in the folder `root` that is served at `prefix`."""
    steps = site_steps()
    latest_maps = ""
    locations = ""
    for number, routes in longest_mount_first(datasets):
        steps += document_steps(number, routes.languages)
        latest_maps += _latest_map(number, routes)
        locations += _dataset(number, routes)
    step_maps = "".join(_map(step) for step in steps)
    types = " ".join(f"{type_} {extension};" for extension, type_ in MEDIA_TYPES.items())
    return f"""\
# Include this in nginx's http block, and set "listen", "server_name" and, if it moves, "root".
{step_maps}{latest_maps}map $request_uri $lod_asked {{ "~^([^?]*)" $1; }}
geo $lod_dollar {{ default "$"; }}
map "$arg_page $uri" $lod_file {{
    "~^([2-9]|[1-9][0-9]+) (.*/)(about[^/]*)$" "$2$1.$3";
    default $uri;
}}

server {{
    listen 80;
    root {_value(str(root))};
    absolute_redirect off;
    types {{ {types} }}
    default_type text/turtle;
    charset utf-8;
    charset_types text/turtle text/csv text/plain text/css text/javascript;
    gzip on;
    gzip_vary on;
    gzip_types *;
    expires 60s;
    {_HEADERS}

    location ^~ /{SERVER_FOLDER}/ {{ return 404; }}
    location ^~ {_quoted(f"{prefix}/_static/")} {{ }}
    location = {_quoted(f"{prefix}/")} {{
        {_NEGOTIATED}
        {_front_page_as_data(datasets)}try_files ${{uri}}index.$lod_interface.html =404;
    }}
    location ~ "/about([.][^/.]+)?[.](ttl|rdf|nt|jsonld|json)$|/about[.][^/.]+[.]html$" {{
        try_files $lod_file =404;
    }}
    location ~ "/([0-9]+[.]about[.][^/]+|index[.][^/]+)$" {{ }}
    location ~ "/(download/[^/]+[.](zip|ttl|rdf|nt|jsonld|csv|tsv)|sitemap[0-9-]*[.]xml)$" {{ }}
    location ~ "/version/activity(/[^/]+/[0-9]+)?[.]json$" {{ }}
    location ~ {_quoted(f"^{re.escape(prefix)}/(robots[.]txt|[.]well-known/void)$")} {{ }}
{locations}}}
"""
