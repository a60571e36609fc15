"""What a host of plain files needs besides the pages: it cannot redirect, negotiate or search."""

from dataclasses import replace
from html import escape
from urllib.parse import quote, unquote

from lodserver.progress import Progress
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.web.export import w3id
from lodserver.web.export.files import SERVER_FOLDER, ExportFolder
from lodserver.web.export.routes import Routes
from lodserver.web.export.search_index import search_index
from lodserver.web.export.selection import Selection

LIMIT = 10**9  # In bytes, of a site on GitHub Pages.


def write_for_pages(
    selection: Selection, folder: ExportFolder, all_routes: list[Routes], progress: Progress
) -> None:
    """Writes the search indexes, a page at each IRI's path, and the rules for w3id.org."""
    folder.put(".nojekyll", b"")  # Jekyll would drop the folders that begin with "_".
    routed = list(zip(selection.datasets, all_routes, strict=True))
    for dataset, routes in progress.track(routed, "Indexing for the search"):
        for language in dataset.latest.languages:
            name = selection.file_name(selection.urls.search_index(dataset, language))
            folder.put(name, search_index(selection.urls, dataset, language))
        _write_signposts(selection, folder, dataset, routes)
    for name, text in w3id.rule_files(selection, routed, progress).items():
        folder.put(f"{SERVER_FOLDER}/{name}", text.encode())


def _write_signposts(
    selection: Selection, folder: ExportFolder, dataset: Dataset, routes: Routes
) -> None:
    """Writes a page at each IRI's path that sends a browser on to the resource's own."""
    prefix = unquote(selection.urls.prefix)
    if routes.front:  # The dataset has the site's own address.
        routes = replace(routes, exceptions=routes.exceptions | {(f"{prefix}/", ""): routes.front})
    for path in [*sorted(path for path, _query in routes.exceptions), *sorted(routes.answered)]:
        steps = path.removeprefix(prefix).strip("/").split("/")
        name = "/".join([*steps, "index.html"]).lstrip("/")
        is_below_releases = f"{path}/".startswith(f"{routes.mount}/version/")
        is_own = (path, "") in routes.exceptions or f"{path}/".startswith(f"{routes.mount}/")
        if name in folder.names or is_below_releases or not is_own or {".", ".."} & set(steps):
            continue
        documents = routes.exceptions.get((path, ""))
        if not documents:
            rest = quote(path.removeprefix(routes.mount).rstrip("/"), "/~+,:=@()")
            documents = f"{selection.urls.release(dataset, LATEST)}{rest}/"
        documents = selection.moved(f"{documents}about.").removesuffix("about.") or _in_latest(
            documents, selection, dataset
        )
        languages = [
            tag
            for tag in (*routes.languages, *dataset.stored[0].languages)
            if selection.file_name(f"{documents}about.{tag}.html") in folder.names
        ]
        if languages:
            folder.put(name, _signpost(selection, documents, list(dict.fromkeys(languages))))


def _in_latest(documents: str, selection: Selection, dataset: Dataset) -> str:
    """Where the documents of a resource that is gone were put."""
    below_version = documents.removeprefix(f"{selection.urls.releases(dataset)}/")
    return f"{selection.urls.release(dataset, LATEST)}/{below_version.partition('/')[2]}"


def _signpost(selection: Selection, documents: str, languages: list[str]) -> bytes:
    page = escape(f"{documents}about.{languages[0]}.html")
    script = escape(selection.urls.static("forward.js"))
    return (
        f'<!DOCTYPE html><html lang="{languages[0]}"><meta charset="utf-8"><title>→</title>'
        f'<link rel="canonical" href="{page}">'
        f'<script src="{script}" data-languages="{" ".join(languages)}"></script>'
        f'<noscript><meta http-equiv="refresh" content="0; url={page}"></noscript>'
        f'<a href="{page}">{page}</a></html>\n'
    ).encode()


def warn_of_size(folder: ExportFolder, progress: Progress) -> None:
    """Warns if GitHub Pages would refuse the export."""
    size = sum(path.stat().st_size for path in folder.root.rglob("*") if path.is_file())
    if size > LIMIT:
        progress.warn(
            f"The export has {size / 10**6:,.0f} MB, and GitHub Pages takes at most "
            f"{LIMIT // 10**6:,} MB. Name fewer releases with --version, or fewer languages "
            "in the dataset's setting 'languages'."
        )
