//! The `mpl-prove` program.

fn main() -> std::process::ExitCode {
    mpl_prove::cli::main()
}
