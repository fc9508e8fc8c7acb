//! `fetch`, against a server on loopback. Every run here names that server as its base.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use super::*;

const TREE: &str = "1\t好\t好\tADJ\t_\t_\t0\troot\t_\t_\n\n";

/// Starts a server that sends `answer` of each request's path, and gives its address.
fn serve(answer: fn(&str) -> Vec<u8>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
            let _ = stream.write_all(&answer(head[0].split(' ').nth(1).unwrap()));
        }
    });
    address
}

fn response(status: u16, length: usize, body: &[u8]) -> Vec<u8> {
    let head =
        format!("HTTP/1.1 {status} X\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n");
    [head.as_bytes(), body].concat()
}

fn ok(body: impl AsRef<[u8]>) -> Vec<u8> {
    response(200, body.as_ref().len(), body.as_ref())
}

fn mirror(path: &str) -> Vec<u8> {
    match path.strip_prefix("/UD_Chinese-GSDSimp/r2.15/") {
        Some("LICENSE.txt") => ok("Share alike."),
        Some(_) => ok(TREE),
        None if path.starts_with("/cedict") => {
            let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
            packed.write_all("好 好 [hao3] /good/\n".as_bytes()).unwrap();
            ok(packed.finish().unwrap())
        }
        None => response(404, 0, b""),
    }
}

fn fetch(sandbox: &Sandbox, base: &str, rest: &str) -> Run {
    sandbox.run(&words(format!("fetch --base {base} {rest}").trim_end()))
}

#[test]
fn what_is_fetched_comes_with_its_licence_and_the_command_that_uses_it() {
    let (sandbox, base) = (Sandbox::new(), serve(mirror));
    assert_shows(&fetch(&sandbox, &base, "").stdout, &["ud-zh-gsdsimp CC BY-SA 4.0", "cc-cedict"]);
    let run = fetch(&sandbox, &base, "ud-zh-gsdsimp cc-cedict");
    assert_shows(&run.stderr, &["licence: CC BY-SA 4.0"]);
    assert_eq!(sandbox.read("ud-zh-gsdsimp/LICENSE.txt"), "Share alike.");
    let flags =
        run.stderr.lines().filter_map(|line| line.strip_prefix("to use it: rulebench init DIR"));
    let init = sandbox.run(&words(&format!("init w{}", flags.collect::<String>())));
    assert_shows(&init.stderr, &["CoNLL-U", "CC-CEDICT", "made w"]);
}

#[test]
fn a_file_that_is_there_is_replaced_only_by_force() {
    let (sandbox, base) = (Sandbox::new(), serve(mirror));
    let path = "data/ud-zh-gsdsimp/zh_gsdsimp-ud-dev.conllu";
    sandbox.write(path, "corrected");
    assert_eq!(fetch(&sandbox, &base, "ud-zh-gsdsimp --into data").code, 0);
    assert_eq!(sandbox.read(path), "corrected");
    fetch(&sandbox, &base, "ud-zh-gsdsimp --into data --force");
    assert_eq!(sandbox.read(path), TREE);
}

#[test]
fn a_failed_download_leaves_no_file() {
    let sandbox = Sandbox::new();
    let cut_short = serve(|path| match path.contains("train") {
        true => ok(TREE),
        false => response(200, 999, TREE.as_bytes()),
    });
    for (base, name, cause) in [
        (cut_short, "ud-zh-gsd", "broke off"),
        (serve(mirror), "ud-en-ewt", "status 404"),
        (serve(|_| ok("<html>Sign in</html>")), "ud-zh-gsd", "a web page"),
        (serve(|_| ok(&TREE[..10])), "ud-zh-gsd", "middle of a sentence"),
        (serve(|_| ok(b"\x1f\x8b\x08")), "cc-cedict", "does not unpack"),
        (serve(|_| Vec::new()), "cc-cedict", "offline"),
        (serve(mirror), "ud-zh-gds", "did you mean `ud-zh-gsd`?"),
    ] {
        assert_refused(&fetch(&sandbox, &base, name), cause);
        assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 0);
    }
}

/// Only lists, so that a setting that was not read could not lead to the real servers.
#[test]
fn the_base_address_is_a_setting() {
    let (sandbox, base) = (Sandbox::new(), serve(mirror));
    let settings = "xdg_config_home/rulebench/settings.ron";
    sandbox.write(settings, format!("(fetch_base: \"{base}/\")"));
    let address = sandbox.json(&["fetch"])["offers"][0]["files"][0]["address"].clone();
    assert_eq!(address, format!("{base}/UD_Chinese-GSD/r2.15/zh_gsd-ud-train.conllu"));
    sandbox.write(settings, "(fetch_bass: \"\")");
    assert_refused(&sandbox.run(&["fetch"]), "settings.ron:1:");
}
