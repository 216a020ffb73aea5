//! Which of a platform's models an object gets.

use std::collections::BTreeMap;

use super::attachment::Attachment;
use crate::datastream::Use;
use crate::record::COLLECTION_MODEL;
use crate::resource_type::{Code, Typing};
use crate::text::fits;

#[derive(Default)]
pub struct Models {
    /// The key `*` stands for any content model that is not listed.
    pub by_content_model: BTreeMap<String, String>,
    /// By a pattern for the media type of its original.
    pub by_file: BTreeMap<String, String>,
    pub by_type: Vec<(Code, String)>,
    pub other: Option<String>,
}

/// What is known of an object that bears on its model.
pub struct ModelClues<'a> {
    pub content_models: &'a [String],
    /// Others name it as their collection.
    pub has_members: bool,
    pub files: &'a [Attachment<'a>],
    pub typing: &'a Typing,
}

impl Models {
    /// The model, and whether it had to be supplied.
    pub fn model_for(&self, clues: &ModelClues<'_>) -> Option<(&str, bool)> {
        let all = clues.content_models.iter().map(String::as_str).chain(clues.has_members.then_some(COLLECTION_MODEL));
        let any = all.clone().next().map(|_| "*");
        match all.chain(any).find_map(|model| self.by_content_model.get(model)) {
            Some(model) => Some((model, false)),
            None => Some((self.of_file(clues).or_else(|| self.of_types(clues.typing))?, true)),
        }
    }

    pub fn is_collection(&self, clues: &ModelClues<'_>) -> bool {
        let collection = self.by_content_model.get(COLLECTION_MODEL);
        self.model_for(clues).zip(collection).is_some_and(|((model, _), collection)| model == collection)
    }

    fn of_file(&self, clues: &ModelClues<'_>) -> Option<&String> {
        let original = clues.files.iter().find(|file| file.usage == Use::Original)?;
        let fitting = self.by_file.iter().filter(|(pattern, _)| fits(pattern, original.media_type));
        fitting.max_by_key(|(pattern, _)| pattern.len()).map(|(_, model)| model)
    }

    fn of_types(&self, typing: &Typing) -> Option<&String> {
        let of = |code| self.by_type.iter().find(|(listed, _)| *listed == code).map(|(_, model)| model);
        let collection = typing.has(Code::COLLECTION).then_some(Code::COLLECTION);
        collection.into_iter().chain(typing.codes()).find_map(of).or(self.other.as_ref())
    }
}
