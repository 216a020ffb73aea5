//! What the machine can give: bounds on what an input may cost, its memory, and its cores.

pub mod limits;
pub mod memory;
pub mod parallel;
pub mod stack;
