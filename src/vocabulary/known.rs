//! The table of vocabularies.

use super::kinds::Kinds;

pub struct Vocabulary {
    pub title: &'static str,
    namespace: &'static str,
    /// What an `authority` attribute calls it, folded. A fix writes the first.
    pub(super) codes: &'static [&'static str],
    /// For a heading whose file gives no kind. Empty if we know only its IRIs.
    pub kinds: Kinds,
}

pub const LC: &str = "http://id.loc.gov/authorities/";
pub const LCSH: &str = "http://id.loc.gov/authorities/subjects/";
pub const LCNAF: &str = "http://id.loc.gov/authorities/names/";
pub const CHILDREN: &str = "http://id.loc.gov/authorities/childrensSubjects/";
pub const RELATORS: &str = "http://id.loc.gov/vocabulary/relators/";
pub const FAST: &str = "http://id.worldcat.org/fast/";
pub const GEONAMES: &str = "https://sws.geonames.org/";
pub const GND: &str = "https://d-nb.info/gnd/";
pub const ISNI: &str = "https://isni.org/isni/";
pub const ORCID: &str = "https://orcid.org/";
pub const VIAF: &str = "https://viaf.org/viaf/";
pub const WIKIDATA: &str = "http://www.wikidata.org/entity/";
pub const RIGHTS_STATEMENTS: &str = "http://rightsstatements.org/vocab/";
pub const COMMONS: &str = "http://creativecommons.org/";

pub const SUBJECTS: Kinds = Kinds::TOPIC.union(Kinds::PLACE);
const NAMES: Kinds = Kinds::AGENT.union(Kinds::PLACE).union(Kinds::TITLE);
const THINGS: Kinds = Kinds::TOPIC.union(Kinds::GENRE);

const fn known(title: &'static str, namespace: &'static str, codes: &'static [&str], kinds: Kinds) -> Vocabulary {
    Vocabulary { title, namespace, codes, kinds }
}

static KNOWN: [Vocabulary; 19] = [
    known("LCSH", LCSH, &["lcsh", "lsch", "lchs", "lc", "loc"], SUBJECTS),
    // LCSH takes its persons, bodies and jurisdictions from the name file, so records call those `lcsh` too.
    known("LCNAF", LCNAF, &["naf", "lcnaf", "lcnaco", "naco", "lcna", "lcsh", "lc", "loc"], NAMES),
    known("LC children's headings", CHILDREN, &["lcshac", "cyac", "lcac"], SUBJECTS),
    known("LCGFT", "http://id.loc.gov/authorities/genreForms/", &["lcgft", "lc", "loc"], Kinds::GENRE),
    known("LCMPT", "http://id.loc.gov/authorities/performanceMediums/", &["lcmpt"], THINGS),
    known("LCDGT", "http://id.loc.gov/authorities/demographicTerms/", &["lcdgt"], Kinds::TOPIC),
    known("TGM", "http://id.loc.gov/vocabulary/graphicMaterials/", &["lctgm", "tgm", "gmgpc"], THINGS),
    known("MARC genres", "http://id.loc.gov/vocabulary/marcgt/", &["marcgt"], Kinds::GENRE),
    known("FAST", FAST, &["fast", "oclcfast"], Kinds::all()),
    known("AAT", "http://vocab.getty.edu/aat/", &["aat", "gettyaat"], THINGS.union(Kinds::TIME)),
    known("TGN", "http://vocab.getty.edu/tgn/", &["tgn", "gettytgn"], Kinds::PLACE),
    known("ULAN", "http://vocab.getty.edu/ulan/", &["ulan", "gettyulan"], Kinds::AGENT),
    known("MARC relators", RELATORS, &["marcrelator"], Kinds::empty()),
    known("GeoNames", GEONAMES, &["geonames"], Kinds::empty()),
    known("GND", GND, &["gnd"], Kinds::empty()),
    known("MeSH", "http://id.nlm.nih.gov/mesh/", &["mesh"], Kinds::empty()),
    known("ORCID", ORCID, &["orcid"], Kinds::empty()),
    known("VIAF", VIAF, &["viaf"], Kinds::empty()),
    known("Wikidata", WIKIDATA, &["wikidata"], Kinds::empty()),
];

/// True if the IRI of every term at this host has a number in it.
pub fn numbers_its_terms(host: &str) -> bool {
    const HOSTS: &str = "vocab.getty.edu viaf.org orcid.org isni.org ror.org id.worldcat.org geonames.org \
        sws.geonames.org wikidata.org id.nlm.nih.gov d-nb.info rightsstatements.org";
    HOSTS.split(' ').any(|numbering| numbering == host)
}

/// The vocabulary of an IRI, if we know what its headings name.
pub fn with_headings(iri: &str) -> Option<&'static Vocabulary> {
    KNOWN.iter().find(|vocabulary| iri.starts_with(vocabulary.namespace) && !vocabulary.kinds.is_empty())
}

/// The one IRI of the vocabulary at an `authorityURI`, however that is spelt, and a name for it.
pub fn scheme(written: &str) -> (&str, &str) {
    fn bare(iri: &str) -> &str {
        iri.split_once("://").map_or(iri, |(_, rest)| rest).trim_start_matches("www.").trim_end_matches('/')
    }
    let iri = written.trim_end_matches(".html").trim_end_matches(['/', '#']);
    match KNOWN.iter().find(|known| bare(known.namespace) == bare(iri)) {
        Some(known) if known.namespace.contains("id.loc.gov") => {
            (known.namespace.trim_end_matches('/'), known.codes[0])
        }
        Some(known) => (known.namespace, known.codes[0]),
        None => (iri, bare(iri)),
    }
}

/// The `authorityURI` and the `authority` code that go with an IRI, whatever its scheme.
pub fn address_and_code(iri: &str) -> Option<(&str, &'static str)> {
    let (_, address) = iri.split_once("://")?;
    KNOWN.iter().find_map(|vocabulary| {
        let id = address.strip_prefix(vocabulary.namespace.split_once("://")?.1)?;
        Some((&iri[..iri.len() - id.len() - 1], vocabulary.codes[0]))
    })
}

#[test]
fn the_table_that_mappings_look_up_agrees_with_this_one() {
    let rows = include_str!("../../mappings/tables/vocabularies.csv").lines().skip(2);
    // Its terms are codes, which no fix links.
    for (code, address) in rows.filter_map(|row| row.split_once(',')).filter(|(code, _)| *code != "marccountry") {
        let is_its = |known: &Vocabulary| known.namespace.trim_end_matches('/') == address.trim_end_matches('/');
        assert!(KNOWN.iter().any(|known| is_its(known) && known.codes.contains(&code)), "{code}");
    }
}
