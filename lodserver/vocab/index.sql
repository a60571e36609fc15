-- The index of one release: a SQLite file that `publish/build/index/writer.py` writes once and that
-- `vocab/local.py` reads. Whoever changes it raises BUILD in `site/generation.py`.
--
-- A column named `card` or `term` holds an id of that table. A list of IRIs is separated by
-- spaces. A resource is "in use" if it is not deprecated.


-- PART 1: TABLES

-- The triples -------------------------------------------------------------------------------------

-- The table `node` is there already, made by `DiskGraph` in `rdf/storage.py`:
--     node (id INTEGER PRIMARY KEY, subject TEXT UNIQUE, properties TEXT)
-- It has a row for each subject, blank nodes too, in the order of subjects. `properties` is a JSON
-- object with a list of values for each predicate. An IRI or a blank node is a string there, and a
-- literal is [text, language, datatype].

-- The predicates that lead to an IRI or to a blank node.
CREATE TABLE predicate (id INTEGER PRIMARY KEY, iri TEXT UNIQUE);

-- Each triple whose object is no literal, so that the links to a resource can be found.
CREATE TABLE link (
    object TEXT,
    predicate INTEGER,  -- predicate.id
    subject INTEGER,    -- node.id
    PRIMARY KEY (object, predicate, subject)
) WITHOUT ROWID;

-- The model ---------------------------------------------------------------------------------------

-- One row, from which the release's `Schema` and `Model` are made again. Each column is JSON.
CREATE TABLE schema (
    parents TEXT,   -- The stated superclasses and superproperties of each term.
    aliases TEXT,   -- The roles that the settings give to terms.
    homes TEXT,     -- The namespaces in which a preferred label alone makes a concept.
    carriers TEXT,  -- The release's own properties that lead to parts with an IRI.
    nature TEXT     -- `Model.nature`, such as "ontology".
);

-- `Model.linked_by`: the roles of those links to a resource that tell what kind it is.
CREATE TABLE linked_by (iri TEXT, roles TEXT);

-- `Model.derived_parents`.
CREATE TABLE derived_parent (iri TEXT, parent TEXT);

-- Resources ---------------------------------------------------------------------------------------

-- What a link to a resource needs (`Card`), for each subject that is an IRI.
CREATE TABLE card (
    id INTEGER PRIMARY KEY,          -- The same as node.id.
    iri TEXT UNIQUE,
    kind TEXT,                       -- Such as "concept", "class" or "scheme".
    labels TEXT,                     -- JSON: a `Label` for each language.
    notation TEXT,                   -- Empty too where it is a code that many resources share.
    deprecated INTEGER,
    types TEXT,
    parents TEXT DEFAULT '',         -- Its broader concepts, superclasses or superproperties in use.
    has_children INTEGER DEFAULT 0,  -- Whether it is a parent in `edge`.
    schemes TEXT DEFAULT '',         -- Of the schemes that head the tree, those that it is in.
    profile INTEGER,                 -- profile.id
    local TEXT,                      -- The local name of the IRI, decoded.
    is_foreign INTEGER               -- Then it is in no tree, count or search.
);

-- Each combination of a kind and types. There are few, so a filter by type is a list of their ids.
CREATE TABLE profile (id INTEGER PRIMARY KEY, kind TEXT, types TEXT, UNIQUE (kind, types));

-- The described IRIs with percent escapes, less any fragment, by how a server hands them over.
CREATE TABLE escaped (decoded TEXT, iri TEXT, PRIMARY KEY (decoded, iri)) WITHOUT ROWID;

-- What stands before the "#" in described IRIs.
CREATE TABLE hash_document (iri TEXT);

-- When resources were created and changed.
CREATE TABLE dated (
    role INTEGER,  -- A position in `DATED_ROLES`.
    card INTEGER,
    text TEXT      -- As it is stated, so it need not be a date.
);

-- What OWL says of a term through a list, where no link shows it. There are four sorts of row:
--     iri       relation                     other
--     a term    "disjoint"                   the subject of a disjoint group that the term is in
--     a class   the role of domain or range  a property that has the class in a union
--     ""        "general"                    a class expression that is the subject of an axiom
--     ""        "loose"                      a rule, or a blank shape or thing that has no page
CREATE TABLE axiom (
    iri TEXT, relation TEXT, other TEXT, PRIMARY KEY (iri, relation, other)
) WITHOUT ROWID;

-- The hierarchy -----------------------------------------------------------------------------------

-- What stands directly below what, among resources in use: narrower concepts, subclasses,
-- subproperties, the members of collections, the arrays of concepts, and the tops of the schemes
-- that head the tree. Nothing foreign stands below what is the release's own.
CREATE TABLE edge (parent TEXT, child TEXT, PRIMARY KEY (parent, child)) WITHOUT ROWID;

-- Where each of the `TREES` starts.
CREATE TABLE top (tree TEXT, iri TEXT, PRIMARY KEY (tree, iri)) WITHOUT ROWID;

-- What stands at the top of a scheme, or of the tree (scheme = ''), only for want of a parent.
CREATE TABLE undeclared (scheme TEXT, iri TEXT, PRIMARY KEY (scheme, iri)) WITHOUT ROWID;

-- Search for people -------------------------------------------------------------------------------

-- Each text by which a resource is found.
CREATE TABLE term (
    id INTEGER PRIMARY KEY,  -- In the order of results, so a search can stop at its first matches.
    card INTEGER,            -- For a deprecated resource, that of its successor if it has one.
    text TEXT,
    language TEXT,
    rank INTEGER             -- A `Rank`.
);

-- For matches of a whole term: the `exact_key` of each of its spellings, and its stems.
CREATE TABLE term_key (key TEXT, term INTEGER, PRIMARY KEY (key, term)) WITHOUT ROWID;

-- For matches of words. A term has a row for each folded spelling, such as "sagen" and "saegen"
-- for "Sägen": rowid = term.id * SPELLINGS_PER_TERM + the number of the spelling. Only the first
-- row has `stems`, from `stem_tokens`. `language` is a `language_token`.
CREATE VIRTUAL TABLE term_text USING fts5(
    words, stems, language,
    content='', columnsize=0, prefix='1 2 3', tokenize="ascii tokenchars '+#_'"
);

-- For matches inside words: each spelling between spaces. The id is its rowid in `term_text`.
CREATE TABLE spelling (id INTEGER PRIMARY KEY, words TEXT);

-- All words of all terms, separated by spaces. Typing errors are corrected from these.
CREATE TABLE words_by_length (length INTEGER, words TEXT);

-- The definitions and notes of resources in use, as plain text.
CREATE TABLE note (id INTEGER PRIMARY KEY, card INTEGER, text TEXT, language TEXT);

-- The words of each note, as in `term_text`. The rowid is note.id.
CREATE VIRTUAL TABLE note_text USING fts5(
    words, stems, language, content='', columnsize=0, tokenize="ascii tokenchars '+#_'"
);

-- The A–Z index -----------------------------------------------------------------------------------

-- The listed terms, one language after another, each in its own order. The id is the position.
CREATE TABLE entry (id INTEGER PRIMARY KEY, term INTEGER);

-- The first and the last entry.id under each letter. "#" is for what starts with no letter.
CREATE TABLE letter (language TEXT, letter TEXT, first INTEGER, last INTEGER);

-- Whole labels, for the Skosmos API ---------------------------------------------------------------

-- Each label and notation of each resource.
CREATE TABLE label (
    key TEXT,      -- The `label_key` of the text.
    language TEXT,
    kind INTEGER,  -- A `LabelKind`.
    card INTEGER,
    text TEXT,
    PRIMARY KEY (key, language, kind, card, text)
) WITHOUT ROWID;

-- Lists of items ----------------------------------------------------------------------------------

-- A list has the items of a collection, or the things of one type. They are numbered from 0, in the
-- order of their titles. Each BLOB here is an `array("I")`.
CREATE TABLE items (
    list INTEGER PRIMARY KEY,
    type TEXT,  -- '' for the items of a collection.
    cards BLOB  -- The card.id of each item.
);

-- A row for each facet of a list, in the order in which they are offered. See `Facet`.
CREATE TABLE facet (
    list INTEGER,
    name TEXT,   -- For things, the IRI of a property.
    terms TEXT,  -- JSON: the distinct values, which are IRIs or texts.
    items BLOB,
    positions BLOB
);

-- The words by which each item is found: rowid = list * ITEMS_PER_LIST + its number.
CREATE VIRTUAL TABLE item_text USING fts5(
    words, content='', columnsize=0, detail=none, tokenize="ascii tokenchars '+#'"
);


-- PART 2: INDEXES

-- It is quicker to make an index after its table is loaded, so a writer calls `create_indexes`
-- for the table then. That finds the statements here, each of which must stand on one line.

CREATE INDEX axiom_other ON axiom (other);
CREATE INDEX card_kind ON card (kind, deprecated);
CREATE INDEX card_local ON card (local);
CREATE INDEX edge_child ON edge (child);
CREATE INDEX term_card ON term (card);
