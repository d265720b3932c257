//! The end-to-end tests, in one binary so that they link once.

mod export;
mod import;
mod oracle;
mod outside;
