//! Picks the media type of an answer.

use super::reply::{HttpError, WebResult};

/// The first is the default. The plain types at the end are what some clients ask for.
pub const RESULT_TYPES: [&str; 6] = [
    "application/sparql-results+json",
    "application/sparql-results+xml",
    "text/csv",
    "text/tab-separated-values",
    "application/json",
    "application/xml",
];

pub const RDF_TYPES: [&str; 8] = [
    "text/turtle",
    "application/n-triples",
    "application/rdf+xml",
    "application/ld+json",
    "application/n-quads",
    "application/trig",
    "application/json",
    "application/xml",
];

/// The offer of the highest quality, as the most specific range that covers it says. Of equals, the one that is named
/// wins over one that is only covered, and then the first.
pub fn negotiate(accept: &str, offers: &[&'static str]) -> WebResult<&'static str> {
    let accept = if accept.trim().is_empty() { "*/*".to_owned() } else { accept.to_lowercase() };
    let rank = |offer: &str| {
        let ranges = accept.split(',').filter_map(|range| {
            let mut parts = range.split(';').map(str::trim);
            let specificity = match parts.next()? {
                "*/*" | "*" => 0,
                range if range.strip_suffix('*').is_some_and(|kind| offer.starts_with(kind)) => 1,
                range if range == offer => 2,
                _ => return None,
            };
            let quality = parts.find_map(|part| part.strip_prefix("q=")?.parse::<f32>().ok()).unwrap_or(1.0);
            Some((specificity, (quality * 1000.0) as u32))
        });
        ranges.max().map(|(specificity, quality)| (quality, specificity)).filter(|(quality, _)| *quality > 0)
    };
    let best = offers.iter().rev().filter_map(|offer| Some((rank(offer)?, *offer))).max_by_key(|(rank, _)| *rank);
    best.map(|(_, offer)| offer)
        .ok_or_else(|| HttpError::new(406, format!("this query's result can be had as {}", offers.join(", "))))
}
