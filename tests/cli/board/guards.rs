use super::*;

#[test]
fn only_its_own_page_is_answered() {
    let desk = Desk::new();
    let board = Board::start(&desk, "");
    let Board { host, token, .. } = &board;
    assert!(host.starts_with("127.0.0.1:") && token.len() == 32);
    assert_ne!(&Board::start(&Desk::new(), "").token, token);

    let (own, port) = (format!("Host: {host}"), &host[10..]);
    let status = |line: &str, headers: &[&str]| {
        let headers =
            Vec::from_iter(headers.iter().chain(&["Content-Type: application/json"]).map(|&header| header.into()));
        board.send(line, &headers, br#"{"from": "sample"}"#).status
    };
    let (read, create) = (format!("GET /{token}/api/start"), format!("POST /{token}/api/days"));
    assert_eq!(status(&read, &[&own]), 200);
    assert_eq!(status(&read, &[&format!("Host: localhost:{port}")]), 200);
    for line in ["GET /", "GET /api/start", &format!("GET /{}/", &token[1..]), &format!("GET /{}/", "0".repeat(32))] {
        assert_eq!(status(line, &[&own]), 403, "{line}");
    }
    assert_eq!(status(&read, &[&format!("Host: example.invalid:{port}")]), 403);
    assert_eq!(status(&create, &[&own]), 403);
    for origin in ["Origin: null", "Origin: http://example.invalid", "Origin: http://127.0.0.1:1"] {
        assert_eq!([&read, &create].map(|line| status(line, &[&own, origin])), [403; 2], "{origin}");
    }
    assert_eq!(board.get("start")["days"], json!([]));
    assert_eq!(status(&create, &[&own, &format!("Origin: http://{host}")]), 200);
}

#[test]
fn its_pages_may_load_nothing_from_elsewhere() {
    let desk = Desk::new();
    let board = Board::start(&desk, "@monteria.json");
    for (path, rule) in [("", "trusted-types 'none'"), ("api/days/1/export/html", "sandbox")] {
        let Reply { status, head, .. } = board.ask("GET", path, "");
        assert!(status == 200 && head.contains("default-src 'none'") && head.contains(rule), "{head}");
    }
}

#[test]
fn no_text_of_a_request_becomes_a_path() {
    let desk = Desk::new();
    desk.put("secret.js", "secret");
    let board = Board::start(&desk, "");
    for path in [
        "web/secret.js",
        "web/../secret.js",
        "web/..%2Fsecret.js",
        &format!("web/{}", desk.path("secret.js").display()),
    ] {
        assert_eq!(board.ask("GET", path, "").status, 404, "{path}");
    }
    board.ask("PUT", "api/supplies/map?name=..%2Fsecret.js", "a map").json();
    board.ask("PUT", "api/supplies/orders?name=secret.js", fixture_json("monteria.json").to_string()).json();
    let refusal = board.ask("POST", "api/days", r#"{"from": "files"}"#);
    assert!(
        refusal.status == 422 && refusal.body.contains("../secret.js: this is not an OpenStreetMap file"),
        "{}",
        refusal.body
    );
    assert_eq!(desk.text("secret.js"), "secret");
    let names =
        Vec::from_iter(files_under(&desk.path("board.maps")).iter().map(|map| map.file_name().unwrap().to_owned()));
    assert_eq!(
        names,
        [format!("{:08x}-5.osm.pbf", crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(b"a map")).as_str()]
    );
}

#[test]
fn an_upload_that_is_too_large_is_refused() {
    let desk = Desk::new();
    let board = Board::start(&desk, "");
    assert_eq!(board.ask("PUT", "api/supplies/orders?name=a", vec![b' '; (32 << 20) + 1]).status, 413);
    assert_eq!(board.ask("POST", "api/days", vec![b' '; (2 << 20) + 1]).status, 413);
    assert_eq!(board.get("start")["supplies"], json!([]));
    assert_eq!(board.ask("PUT", "api/supplies/orders?name=a", vec![b' '; 3 << 20]).status, 200);
}
