//! A record: its XML, its id, its collections and who may see it.

mod access;
mod context;
mod describe;
mod dublin_core;
mod file_name;
mod gate;
mod identity;
mod leaves;
mod locate;
mod object;
mod private;
mod read;
mod relations;
mod value_change;

pub use access::{
    AccessEvidence, Ancestor, Datastreams, File, RepositoryPolicy, Restriction, Verdicts, Visible, judge_files,
    names_datastream,
};
pub use context::{COLLECTION_MODEL, Context, IdOrigin, NO_COLLECTION, Parent, Record, SeenObject, object_id};
pub use describe::{Clue, ClueKind};
pub use dublin_core::FINDING as DUBLIN_CORE;
pub use gate::{Audience, CutRecord, FixedRecord, Gate, WithheldNames};
pub use identity::{ID_ENDING, IdRule, id_by_place, looks_like_position, only_counts};
pub use leaves::{EarlierLeaves, LeafChanges, LeafCounts, TOP_LEVEL, leaves};
pub use locate::{Description, Format, Parts, is_own};
pub use private::{FixTrace, PrivateMarks, PrivateText};
pub use read::{Outcome, Reader, reread};
pub use relations::Meaning;
pub use value_change::{ChangeOutcome, Loss, ValueChange};
