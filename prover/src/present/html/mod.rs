//! Self-contained web pages: one for a certificate, and an index for an archive.

pub mod evidence;
pub mod figures;
pub mod frame;
pub mod game;
pub mod tree;

use super::key::key;
use super::view::{ClaimView, Presentation};
use crate::messages::words;
use frame::{document, listing, prose, warnings};
use maud::{Markup, html};
use mpl_cert_format::text::unmistakable;
use mpl_check::{ClaimReport, Rejection, Report, Verdict};

/// A verdict, with all that it says and all that is to be said against it.
fn theorem(report: &Report, claim: &ClaimReport, link: Option<String>) -> Markup {
    let verdict = match claim.verdict {
        Verdict::Proved { .. } => "proved",
        Verdict::Refuted { .. } => "refuted",
        Verdict::Open => "open",
    };
    html! {
        div.theorem {
            h2 { a href=[link] { (claim.name) } " " span.badge.(verdict) { (verdict) } }
            p.headline { "claim " (claim.name) ": " (claim.headline()) }
            @for line in report.theorem(claim) { p.line { (line) } }
            (warnings(&claim.warnings))
        }
    }
}

fn format_note(report: &Report) -> Markup {
    html! { @if let Some(note) = report.format_note() { p.warning { "Note on this certificate: " (note) "." } } }
}

/// The comment with which a source opens.
fn account(source: &str) -> Markup {
    let lines: Vec<_> = source.lines().map_while(|line| line.strip_prefix("//")).map(str::trim).take(12).collect();
    html! {
        @if !lines.is_empty() {
            blockquote { b { "The author's comment, which is not checked:" } " " (unmistakable(&lines.join(" "))) }
        }
    }
}

pub fn page(presentation: &Presentation) -> String {
    let (Presentation { report, claims }, key) = (presentation, key(presentation));
    let settled = |claim: &&ClaimView| !claim.outline.is_empty();
    let link = |claim: &ClaimView| settled(&claim).then(|| format!("#claim-{}", claim.report.name));
    let body = html! {
        header { p.kind { "Mechanism" } h1 { (report.mechanism) } (format_note(report)) }
        @for claim in claims { (theorem(report, &claim.report, link(claim))) }
        (account(&report.source))
        @for claim in claims.iter().filter(settled) { (claim_section(claim)) }
        @if !key.is_empty() {
            section {
                h2 { "Key to the notation" }
                dl.glosses { @for (sign, meaning) in key { dt { code { (sign) } } dd { (meaning) } } }
            }
        }
        (listing(&report.source))
        footer {
            "This page shows the certificate " code { (report.id) } ", which the checker accepted. "
            "The page is no proof itself: run " code { "mpl-check" } " on the certificate."
        }
    };
    document(&report.mechanism, "", body)
}

fn claim_section(claim: &ClaimView) -> Markup {
    let is_refuted = matches!(claim.report.verdict, Verdict::Refuted { .. });
    let is_illustration = claim.game.as_ref().is_ok_and(|game| game.outcome.is_none());
    // A reason of several lines lists the moves of a play, which the game tells better.
    let reasons = claim.reasons.iter().filter(|reason| claim.game.is_err() || !reason.contains('\n'));
    html! {
        section id={ "claim-" (claim.report.name) } {
            h2 { "Why " (claim.report.name) @if is_refuted { " fails" } @else { " holds" } }
            @if is_illustration { p.note { "This play is an illustration. The checker has seen only the evidence below." } }
            @if !claim.reasons.is_empty() { ul.reasons { @for reason in reasons { li { (prose(reason)) } } } }
            @match &claim.game {
                Ok(view) => (game::game(view, !claim.reasons.is_empty())),
                Err(why) => p.note { (why) },
            }
            (evidence::evidence(claim))
        }
    }
}

/// The name of an entry's page, which is safe in a path and in a link.
pub fn page_name(report: &Report) -> String {
    format!("{:.100}-{:.16}.html", report.mechanism, report.id)
}

/// Each entry is its path in the archive and what the checker made of it.
pub fn index(entries: &[(String, Result<Report, Rejection>)]) -> String {
    const TITLE: &str = "Certified mechanisms";
    let accepted = entries.iter().filter(|(_, result)| result.is_ok()).count();
    let body = html! {
        header {
            p.kind { "Archive" }
            h1 { (TITLE) }
            p { (words::count(entries.len() as u64, "certificate")) ", of which the checker accepted " (accepted) "." }
        }
        @for (path, result) in entries {
            @match result {
                Ok(report) => article {
                    h2 { a href=(page_name(report)) { (report.mechanism) } " " code { (format!("{:.12}", report.id)) } }
                    (format_note(report))
                    @for claim in &report.claims { (theorem(report, claim, None)) }
                    (account(&report.source))
                },
                Err(rejection) => article {
                    h2 { (path) " " span.badge.refuted { "not accepted" } }
                    p { (rejection.message) }
                },
            }
        }
    };
    document(TITLE, "", body)
}
