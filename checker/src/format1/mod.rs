//! What only certificates of format 1 need. Their answers may never change, so this code is frozen.

pub mod syntax;
