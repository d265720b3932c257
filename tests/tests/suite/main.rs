//! The end-to-end tests, in one binary so that they link once.

mod encoding;
mod export;
mod forged;
mod import;
mod language;
mod limits;
mod oracle;
mod outside;
mod schema;
