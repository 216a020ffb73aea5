//! A record: its XML, its id, its collections and who may see it.

mod access;
mod context;
mod correction;
mod describe;
mod file_name;
mod gate;
mod identity;
mod locate;
mod object;
mod private;
mod read;
mod relations;

pub use access::{
    Above, Datastreams, File, Knows, RepositoryPolicy, Restriction, Sighting, Verdicts, judge_files, names_datastream,
};
pub use context::{COLLECTION_MODEL, Context, IdOrigin, Parent, Record, Seen, object_id};
pub use correction::Correction;
pub use describe::{Clue, ClueKind};
pub use gate::{Audience, CutRecord, FixedRecord, Gate, WithheldNames};
pub use identity::{ID_ENDING, IdRule, id_by_place, looks_like_position, only_counts};
pub use locate::{Description, Format, Parts, is_own};
pub use private::{FixTrace, PrivateMarks, PrivateText};
pub use read::{Outcome, Reader, reread};
pub use relations::Meaning;
