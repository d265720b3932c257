//! Keeps users' text from becoming markup.

use mpl_cert_format::text::printable;

/// Text for an element or an attribute. Every string that is not a literal of this module passes through here.
pub fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}
