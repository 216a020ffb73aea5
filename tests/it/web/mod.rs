//! `serve`.

mod editor;
mod field_page;
mod guards;
mod kept_store;
mod overview;
mod pages;
mod real_clients;
mod record_page;
mod sparql_protocol;
