//! Reports and queries.

mod built_in;
mod html;
mod query;
pub mod readiness;
mod slips;
