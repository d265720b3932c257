//! The end-to-end tests, in one binary so that they link once.

mod export;
mod forged;
mod import;
mod language;
mod oracle;
mod outside;
