//! What the MODS schema allows, as far as a fix must know to keep a record valid.

/// The elements that can have a `valueURI`, and those that can have only an `xlink:href`.
const WITH_VALUE_URI: &str = "titleInfo name agent alternativeName typeOfResource genre placeTerm publisher frequency languageTerm \
    scriptTerm form targetAudience subject topic geographic temporal geographicCode hierarchicalGeographic occupation continent \
    country province region state territory county city citySection island area extraterrestrialArea classification \
    physicalLocation roleTerm recordContentSource descriptionStandard";
const WITH_LINK: &str = "abstract tableOfContents note accessCondition relatedItem recordInfoNote";
/// Their `authority` is from a closed list, which has none of the vocabularies of headings.
const WITH_LISTED_AUTHORITY: &str = "placeTerm languageTerm geographicCode";
const DATES: &str = "dateIssued dateCreated dateCaptured dateValid dateModified copyrightDate dateOther date recordCreationDate recordChangeDate";

fn is_among(names: &str, name: &str) -> bool {
    names.split_ascii_whitespace().any(|listed| listed == name)
}

pub fn last_step(field: &str) -> &str {
    field.rsplit('/').next().unwrap_or(field)
}

pub fn takes_value_uri(name: &str) -> bool {
    is_among(WITH_VALUE_URI, name)
}

pub fn takes_iri(name: &str) -> bool {
    takes_value_uri(name) || is_among(WITH_LINK, name)
}

pub fn takes_any_authority(name: &str) -> bool {
    !is_among(WITH_LISTED_AUTHORITY, name)
}

pub fn is_date(name: &str) -> bool {
    is_among(DATES, name)
}

pub fn is_name(name: &str) -> bool {
    matches!(name, "name" | "agent")
}

/// The names of the children that an element can be given. An element that is not listed holds text.
pub fn children(name: &str) -> impl Iterator<Item = &'static str> {
    let names = match name {
        "mods" | "relatedItem" => {
            "titleInfo name typeOfResource genre originInfo language physicalDescription abstract tableOfContents \
             targetAudience note subject classification relatedItem identifier location accessCondition recordInfo"
        }
        "titleInfo" => "title subTitle partNumber partName nonSort",
        "name" => "namePart displayForm affiliation role description nameIdentifier",
        "role" => "roleTerm",
        "originInfo" => {
            "place publisher dateIssued dateCreated dateCaptured dateValid dateModified copyrightDate dateOther \
             edition issuance frequency"
        }
        "place" => "placeTerm",
        "language" | "languageOfCataloging" => "languageTerm",
        "physicalDescription" => "form reformattingQuality internetMediaType extent digitalOrigin note",
        "subject" => "topic geographic temporal titleInfo name geographicCode occupation genre",
        "location" => "physicalLocation shelfLocator url",
        "recordInfo" => {
            "recordContentSource recordCreationDate recordChangeDate recordIdentifier languageOfCataloging \
             recordOrigin descriptionStandard recordInfoNote"
        }
        _ => "",
    };
    names.split_ascii_whitespace()
}
