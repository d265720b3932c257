//! The end-to-end tests, in one binary so that they link once.

mod commands;
mod corpus;
mod docs;
mod encoding;
mod export;
mod forged;
mod import;
mod language;
mod layout;
mod limits;
mod literature;
mod oracle;
mod outside;
mod present;
mod properties;
mod protocols;
mod questions;
mod readable;
mod real_menus;
mod reasons;
mod schema;
mod terms;
mod theorems;
mod unbounded;
mod upgrade;
