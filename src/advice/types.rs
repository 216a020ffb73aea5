//! Suggestions of types for a workspace's records.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::record::Audience;
use crate::resource_type::{Evidence, Precedents, Suggestion};
use crate::table::WITHHELD_EVIDENCE;
use crate::workspace::{Audit, Selection, Workspace};

/// Suggests from all that an audience may see, and says so where public records alone would not give the same.
pub struct TypeSuggester<'a> {
    precedents: Precedents<'a>,
    /// None if the audience sees no more than the public.
    public: Option<PublicEvidence<'a>>,
}

struct PublicEvidence<'a> {
    precedents: Precedents<'a>,
    /// By id, the records without a type of which the public sees only a part.
    cut_audits: FxHashMap<String, Audit>,
}

/// What terms mean, with no record to go by.
pub fn term_list(workspace: &Workspace) -> Result<Precedents<'_>> {
    Ok(Precedents::new(&workspace.rules.scheme, Evidence::load(&workspace.catalog, &workspace.rules.scheme)?))
}

/// From all collections, so that a suggestion is the same whichever is asked for.
pub fn type_suggester(workspace: &Workspace, audience: Audience) -> Result<TypeSuggester<'_>> {
    let mut suggester = TypeSuggester { precedents: precedents(workspace, audience, drop)?, public: None };
    if audience != Audience::Public && workspace.withholds_anything()? {
        let mut cut_audits = FxHashMap::default();
        let precedents = precedents(workspace, Audience::Public, |audit| {
            if audit.is_cut && audit.needs_type(&workspace.rules.scheme) {
                cut_audits.insert(audit.id.clone(), audit);
            }
        })?;
        suggester.public = Some(PublicEvidence { precedents, cut_audits });
    }
    Ok(suggester)
}

fn precedents(workspace: &Workspace, audience: Audience, mut visit: impl FnMut(Audit)) -> Result<Precedents<'_>> {
    let mut precedents = term_list(workspace)?;
    workspace.audits(&Selection::all(audience), |audit| {
        precedents.learn(audit.collection(), &audit.clues, &audit.typing);
        visit(audit);
        Ok(())
    })?;
    Ok(precedents)
}

impl TypeSuggester<'_> {
    pub fn suggest(&mut self, audit: &Audit) -> Option<Suggestion> {
        let suggest = |precedents: &mut Precedents<'_>, audit: &Audit| {
            let is_needed = audit.needs_type(precedents.scheme);
            is_needed.then(|| precedents.suggest(audit.collection(), &audit.clues, &audit.typing))?
        };
        let suggestion = suggest(&mut self.precedents, audit)?;
        let Some(PublicEvidence { precedents, cut_audits }) = &mut self.public else { return Some(suggestion) };
        let public = (!audit.is_restricted()).then(|| suggest(precedents, cut_audits.get(&audit.id).unwrap_or(audit)));
        Some(public.flatten().filter(|public| public.codes == suggestion.codes).unwrap_or_else(|| Suggestion {
            confidence: if suggestion.confidence == "high" { "medium" } else { suggestion.confidence },
            evidence: format!("{}; {WITHHELD_EVIDENCE}", suggestion.evidence),
            ..suggestion
        }))
    }
}
