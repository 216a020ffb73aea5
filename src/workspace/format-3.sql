-- From workspace format 2 to format 3.

ALTER TABLE record ADD COLUMN id_origin TEXT; -- source, file, element or position; NULL where an earlier format did not say
CREATE INDEX record_by_position ON record (digest) WHERE id_origin = 'position';

ALTER TABLE fix ADD COLUMN makes_public INTEGER NOT NULL DEFAULT 0; -- it was given --make-public

-- An id that comes from a position may pass to another record, so such a fix also notes which record it was made for.
-- Two records of one fix may then have had the same id.
ALTER TABLE amendment RENAME TO earlier_amendment;
CREATE TABLE amendment (
    fix INTEGER NOT NULL REFERENCES fix,
    id TEXT NOT NULL,
    -- A row has one of these three.
    changes TEXT,                           -- JSON: the triples that the fix changed
    exclusion TEXT,                         -- why it excludes the record
    named_as TEXT,                          -- the id that its rules have for the record
    digest INTEGER,                         -- of the record, if its id comes from a position
    equals INTEGER,                         -- how many records of its file had that digest,
    equals_digest INTEGER,                  -- and the digest of their ids
    is_unplaced INTEGER NOT NULL DEFAULT 0, -- today nobody can tell which record it was made for
    suspended_for TEXT                      -- why it is never applied again
);
INSERT INTO amendment (fix, id, changes) SELECT fix, id, changes FROM earlier_amendment;
DROP TABLE earlier_amendment;
CREATE INDEX amendment_id ON amendment (id);
CREATE INDEX amendment_fix ON amendment (fix);
CREATE INDEX amendment_exclusion ON amendment (id) WHERE exclusion IS NOT NULL;

-- The upgrade names the fixes whose text is no longer public, once the audits have been made again.
INSERT INTO setting SELECT 'fixes to review', 'true' WHERE EXISTS (SELECT 1 FROM fix WHERE undone IS NULL);

-- Made again by any release that finds another's.
DROP TABLE audit;
DELETE FROM setting WHERE name = 'audits';
CREATE TABLE audit (
    key INTEGER PRIMARY KEY REFERENCES record ON DELETE CASCADE,
    digest INTEGER NOT NULL,         -- differs when the record's triples do, under the same settings
    has_private INTEGER NOT NULL,    -- it has private text, or had before its fixes
    has_private_id INTEGER NOT NULL, -- its id came from an element that is private now
    describes TEXT,                  -- the other objects of which it gives triples, an IRI a line
    content BLOB NOT NULL
);
CREATE INDEX audit_has_private ON audit (key) WHERE has_private;
CREATE INDEX audit_has_private_id ON audit (key) WHERE has_private_id;
CREATE INDEX audit_describes ON audit (describes) WHERE describes IS NOT NULL;
