//! The command line.

use crate::formats::checkmate::property::Property;
use crate::options::Method;
use clap::{Args, Parser, Subcommand};
use mpl_cert_format::Limits;
use mpl_cert_format::text::parse_setting;
use std::path::PathBuf;
use std::time::Duration;

const AFTER_HELP: &str = "Examples:
  mpl-prove a.mpl -o cert.cbor            prove the claims of a.mpl
  mpl-prove a.mpl | mpl-check             prove them and check the proof
  mpl-prove a.mpl --set MAX=20 --archive archive/
  mpl-prove solve a.mpl                   list the equilibrium outcomes
  mpl-prove when a.mpl                    find the condition under which each claim holds
  mpl-prove import game.efg > game.mpl    translate a Gambit or CheckMate game
  mpl-prove report cert.cbor -o page.html

Exit status: 0 all proved, 1 a claim is refuted, 2 bad input (nothing is written), 3 a claim is open.";

/// Proves or refutes claims about the subgame-perfect equilibria of a mechanism, and writes a certificate.
#[derive(Parser)]
#[command(name = "mpl-prove", version, after_help = AFTER_HELP)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub source: Source,
    /// Write the certificate to this file, which is replaced only by a whole certificate
    #[arg(short, long, value_name = "CERT")]
    pub output: Option<PathBuf>,
    /// Check the certificate and file it in this folder, under the mechanism's name and its hash
    #[arg(long, value_name = "DIR")]
    pub archive: Option<PathBuf>,
    /// Prove each claim by this method alone [default: the one that takes less work]
    #[arg(long, value_enum)]
    pub method: Option<Method>,
    /// Print each method that is tried, its work, its best guess and why it stopped, on standard error
    #[arg(long, global = true)]
    pub trace: bool,
    /// Stop after this long, and keep the claims settled so far
    #[arg(long, value_name = "SECONDS", global = true, value_parser = parse_seconds)]
    pub timeout: Option<Duration>,
    /// Threads to use; the result is the same for any number [default: one for each core]
    #[arg(long, value_name = "N", global = true, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args, Clone)]
pub struct Source {
    /// The mechanism; none, or -, is standard input
    pub file: Option<PathBuf>,
    /// Replace a constant or pin a parameter
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_setting)]
    pub set: Vec<(String, String)>,
}

#[derive(Args, Clone)]
pub struct Shown {
    /// The certificate; none, or -, is standard input
    #[arg(value_name = "CERT")]
    pub path: Option<PathBuf>,
    /// Show only this claim
    #[arg(long, value_name = "NAME")]
    pub claim: Option<String>,
    /// Show the case with this value of a parameter, a start value or an outcome
    #[arg(long, visible_alias = "set", value_name = "NAME=VALUE", value_parser = parse_setting)]
    pub case: Vec<(String, String)>,
}

/// What `solve` and `when` share.
#[derive(Args, Clone)]
pub struct Asked {
    #[command(flatten)]
    pub source: Source,
    /// Print lines of JSON
    #[arg(long)]
    pub json: bool,
    /// Print claims that certify the answer, ready to append to the file
    #[arg(long, conflicts_with = "json")]
    pub claims: bool,
    /// Also write a web page with a plot of the regions
    #[arg(short, long, value_name = "PAGE")]
    pub output: Option<PathBuf>,
}

impl Asked {
    /// With `-o -`, the page takes the place of the text.
    pub fn prints_the_page(&self) -> bool {
        self.output.as_ref().is_some_and(|output| output.as_os_str() == "-")
    }
}

#[derive(Subcommand, Clone)]
pub enum Command {
    /// List the equilibrium outcomes of each case, or of each region of the parameters
    #[command(
        after_help = "Examples:\n  mpl-prove solve a.mpl --set v1=5 --plays\n  mpl-prove solve a.mpl --claims >> a.mpl\n  mpl-prove solve a.mpl --strategy >> a.mpl\n  mpl-prove solve a.mpl -o regions.html"
    )]
    Solve {
        #[command(flatten)]
        asked: Asked,
        /// Show the moves that lead to each outcome
        #[arg(long, conflicts_with = "claims")]
        plays: bool,
        /// Show so many plays for each outcome or region, and count the rest
        #[arg(long, value_name = "N", default_value_t = 16, requires = "plays")]
        max_plays: usize,
        /// Print one whole equilibrium, as a strategy and a claim to append to the source
        #[arg(long, conflicts_with_all = ["claims", "plays", "json", "output"])]
        strategy: bool,
    },
    /// Find the condition on the parameters under which each claim holds
    #[command(
        after_help = "Examples:\n  mpl-prove when a.mpl --claim efficient\n  mpl-prove when a.mpl --claims >> a.mpl"
    )]
    When {
        #[command(flatten)]
        asked: Asked,
        /// Ask only about this claim
        #[arg(long, value_name = "NAME")]
        claim: Option<String>,
    },
    /// Check a certificate, then print its derivation and the equilibrium play in one case
    #[command(after_help = "Example:\n  mpl-prove explain cert.cbor --claim second_price --case v1=5 --case v2=3")]
    Explain {
        #[command(flatten)]
        shown: Shown,
    },
    /// Check a certificate or an archive, then show it as web pages
    #[command(
        after_help = "Examples:\n  mpl-prove report cert.cbor -o page.html\n  mpl-prove report archive/ -o site/"
    )]
    Report {
        #[command(flatten)]
        shown: Shown,
        /// The page to write, or for an archive the folder [default: standard output]
        #[arg(short, long, value_name = "PAGE|DIR")]
        output: Option<PathBuf>,
    },
    /// Print the source that a certificate holds
    #[command(after_help = "Example:\n  mpl-prove source cert.cbor > a.mpl")]
    Source {
        /// The certificate; none, or -, is standard input
        #[arg(value_name = "CERT")]
        certificate: Option<PathBuf>,
    },
    /// Prove a certificate of an older format again, and file the result beside it
    #[command(
        after_help = "Examples:\n  mpl-prove upgrade archive/\n  mpl-prove upgrade cert.cbor     writes cert.v2.cbor"
    )]
    Upgrade {
        /// A certificate or an archive; nothing in it is deleted or overwritten
        #[arg(value_name = "CERT|DIR")]
        path: PathBuf,
    },
    /// Translate a Gambit game (.efg, .nfg, .gbt) or a CheckMate model (.json) into MPL
    #[command(
        after_help = "Examples:\n  mpl-prove import game.efg > game.mpl\n  mpl-prove import model.json --property weak-immunity | mpl-prove | mpl-check"
    )]
    Import {
        /// The game, whose format is told by its content; none, or -, is standard input
        game: Option<PathBuf>,
        /// What to claim of each honest history of a CheckMate model [default: practicality]
        #[arg(long, value_enum)]
        property: Option<Property>,
        /// Write to this file [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Write one case of a finite mechanism as a Gambit game (.efg)
    #[command(after_help = "Example:\n  mpl-prove export a.mpl --set v1=5 --set v2=3 > a.efg")]
    Export {
        #[command(flatten)]
        source: Source,
        /// Write to this file [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Print a script that completes this program's arguments in a shell
    #[command(after_help = "Example:\n  source <(mpl-prove completions bash)")]
    Completions { shell: clap_complete::Shell },
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(1e9)))
        .ok_or("write a number of seconds, such as 10 or 0.5")
}
