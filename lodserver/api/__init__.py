"""The Python interface of lodserver: what other programs should build on. See docs/python.md."""

from lodserver.api.checking import Checked, check
from lodserver.api.converting import convert_dc, convert_marc, convert_table
from lodserver.api.publishing import configure, diff, preview, publish, withdraw
from lodserver.api.reading import Concept, OpenSite, Release, open_site
from lodserver.api.serving import create_app
from lodserver.api.spreadsheets import Spreadsheet
from lodserver.convert.dc.conversion import Settings as DcSettings
from lodserver.convert.marc.conversion import Settings as MarcSettings
from lodserver.convert.table.entries import TableOptions
from lodserver.errors import LodserverError
from lodserver.progress import Progress
from lodserver.rdf.reading.options import ReadOptions

__all__ = [
    "Checked",
    "Concept",
    "DcSettings",
    "LodserverError",
    "MarcSettings",
    "OpenSite",
    "Progress",
    "ReadOptions",
    "Release",
    "Spreadsheet",
    "TableOptions",
    "check",
    "configure",
    "convert_dc",
    "convert_marc",
    "convert_table",
    "create_app",
    "diff",
    "open_site",
    "preview",
    "publish",
    "withdraw",
]
