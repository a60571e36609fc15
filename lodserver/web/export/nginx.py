"""The nginx configuration of an export."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from lodserver.web.export.choosing import Step, document_steps, format_steps, language_steps
from lodserver.web.export.files import SERVER_FOLDER
from lodserver.web.export.routes import MEDIA_TYPES, Routes
from lodserver.web.i18n import INTERFACE_LANGUAGES
from lodserver.web.responses import POLICY

_HEADERS = f"""add_header Access-Control-Allow-Origin * always;
        add_header X-Content-Type-Options nosniff always;
        add_header Content-Security-Policy "{POLICY}" always;"""
_NEGOTIATED = f"""{_HEADERS}
        add_header Vary "Accept, Accept-Language" always;"""
_REFUSE = 'if ($lod_format = "") { return 406; }'


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _value(text: str) -> str:
    """Quoted, for a directive that takes variables. nginx has no escape for their "$"."""
    return _quoted(text).replace("$", "${lod_dollar}")


def _map(step: Step) -> str:
    text = re.sub(
        r"@(\w+)@", lambda m: f"${{{'http' if 'accept' in m[1] else 'lod'}_{m[1]}}}", step.text
    )
    cases = "".join(f"    {_quoted('~*' + pattern)} {_quoted(v)};\n" for pattern, v in step.cases)
    return f'map "{text}" $lod_{step.name} {{\n{cases}    default "{step.otherwise}";\n}}\n'


def _exceptions(number: int, routes: Routes) -> Iterator[str]:
    by_path: dict[str, dict[str, str]] = {}
    for (path, query), folder in routes.exceptions.items():
        by_path.setdefault(path, {})[query] = folder
    for path, folders in by_path.items():
        answers = {q: f'return 303 "{f}about.$lod_ending{number}";' for q, f in folders.items()}
        plain = answers.pop("", "return 404;")
        queries = "".join(
            f"if ($args ~ {_quoted(f'^{re.escape(q)}$')}) {{ {a} }} " for q, a in answers.items()
        )
        yield f"""    location = {_quoted(path)} {{
        {_NEGOTIATED}
        {_REFUSE} {queries}{plain}
    }}
"""


def _dataset(number: int, routes: Routes) -> str:
    mount, ending = re.escape(routes.mount), f"$lod_ending{number}"
    language = f"$lod_language{number}"
    return f"""{"".join(_exceptions(number, routes))}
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
    ordered = sorted(enumerate(datasets), key=lambda entry: -len(entry[1].mount))
    steps = [*format_steps(), *language_steps("interface", INTERFACE_LANGUAGES)]
    maps = ""
    for number, routes in ordered:
        steps += document_steps(number, routes.languages)
        # The path as it was sent, since a decoded one must not go into a header.
        mount = f"^((?:/[^/]*){{{routes.mount.count('/')}}})(/.*)"
        maps += f'map $lod_asked $lod_latest{number} {{ "~{mount}" "$1/version/latest$2"; }}\n'
    root_as_data = "".join(
        f'if ($lod_format !~ "^(html)?$") {{ return 303 "{routes.front}about.$lod_format"; }} '
        for routes in datasets
        if routes.front
    )
    types = " ".join(f"{type_} {extension};" for extension, type_ in MEDIA_TYPES.items())
    return f"""\
# Include this in nginx's http block, and set "listen", "server_name" and, if it moves, "root".
{"".join(map(_map, steps))}{maps}map $request_uri $lod_asked {{ "~^([^?]*)" $1; }}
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
        {root_as_data}try_files ${{uri}}index.$lod_interface.html =404;
    }}
    location ~ "/about([.][^/.]+)?[.](ttl|rdf|nt|jsonld|json)$|/about[.][^/.]+[.]html$" {{
        try_files $lod_file =404;
    }}
    location ~ "/([0-9]+[.]about[.][^/]+|index[.][^/]+)$" {{ }}
    location ~ "/(download/[^/]+[.](zip|ttl|rdf|nt|jsonld|csv)|sitemap[0-9-]*[.]xml)$" {{ }}
    location ~ {_quoted(f"^{re.escape(prefix)}/(robots[.]txt|[.]well-known/void)$")} {{ }}
{"".join(_dataset(*entry) for entry in ordered)}}}
"""
