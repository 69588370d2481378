fn main() -> std::process::ExitCode {
    freshroute::run()
}
