//! What a record says of its type, and the types that it gets.

mod code;
mod crosswalk;
mod defaults;
mod evidence;
mod marc;
mod scheme;
mod statement;
mod suggest;
mod typing;

pub use code::Code;
pub use crosswalk::{CrosswalkAnswer, crosswalk};
pub use defaults::{DefaultLine, Defaults, Lineage, types_in_cell};
pub use evidence::Evidence;
pub use scheme::{Scheme, Vocabulary};
pub use statement::{Statement, Verdict, crosswalked, statements};
pub use suggest::{Precedents, Suggestion};
pub use typing::{Origin, Status, Typing};
