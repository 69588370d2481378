use crate::support::*;

#[test]
fn every_command_has_help_with_examples_and_no_colour() {
    let desk = Desk::new();
    for command in [
        "",
        "solve",
        "check",
        "tradeoff",
        "replan",
        "simulate",
        "convert",
        "generate",
        "experiment",
        "init",
        "completions",
    ] {
        let help =
            Ran::from(desk.command(&format!("{command} --help")).env("NO_COLOR", "1").output().unwrap()).exits(0);
        assert!(!help.prints(&["Examples:"]).stdout.contains('\u{1b}'));
    }
    desk.run("--version").exits(0).prints(&[env!("CARGO_PKG_VERSION")]);
    desk.run("completions bash").exits(0).prints(&["--start-from"]);
}

#[test]
fn a_reader_that_goes_away_is_no_error() {
    let desk = Desk::new();
    for line in ["solve @annex4.json", "completions zsh"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Ran::from(desk.command(line).stdout(writer).output().unwrap()).exits(0).stderr, "");
    }
}
