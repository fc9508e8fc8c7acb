//! Downloads one file into memory, so that nothing is on disk until all of it has come.

use std::io::{self, Read};
use std::net::IpAddr;
use std::time::Duration;

use anyhow::{Context, anyhow, bail, ensure};
use flate2::read::MultiGzDecoder;
use indicatif::{ProgressBar, ProgressStyle};
use ureq::Proxy;
use ureq::http::Uri;
use workbench::text::limits::DOWNLOAD_BYTES;

use super::catalogue::OfferedFile;

/// How long the other end may stay silent.
const PATIENCE: Duration = Duration::from_secs(30);
const LONGEST_DOWNLOAD: Duration = Duration::from_secs(3600);

pub fn download(file: &OfferedFile) -> anyhow::Result<Vec<u8>> {
    let address = &file.address;
    let uri = address
        .parse::<Uri>()
        .ok()
        .filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
    let uri = uri.with_context(|| format!("`{address}` is not an http or https address"))?;
    let agent = agent(&uri, proxy_for(&uri)?, PATIENCE);
    let response = agent.get(&uri).call().map_err(|error| explained(error, &uri))?;
    let bar = progress_bar(&file.name, response.body().content_length());
    let (body, mut bytes) = (response.into_body().into_reader(), Vec::new());
    let read = bar.wrap_read(body).take(DOWNLOAD_BYTES.most as u64 + 1).read_to_end(&mut bytes);
    bar.finish_and_clear();
    read.with_context(|| format!("the download of {address} broke off"))?;
    DOWNLOAD_BYTES.admit(bytes.len()).with_context(|| address.clone())?;
    verify(&file.name, &bytes).with_context(|| format!("{address} is not the file expected"))?;
    Ok(bytes)
}

/// The proxy that the environment names. One that cannot be used must not be passed over.
fn proxy_for(uri: &Uri) -> anyhow::Result<Option<Proxy>> {
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
    if host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback()) {
        return Ok(None);
    }
    check_proxy_variables(|name| std::env::var(name).ok())?;
    Ok(Proxy::try_from_env())
}

fn check_proxy_variables(value_of: impl Fn(&str) -> Option<String>) -> anyhow::Result<()> {
    let names =
        ["ALL_PROXY", "all_proxy", "HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy"];
    let first =
        names.iter().find_map(|name| Some((name, value_of(name).filter(|it| !it.is_empty())?)));
    match first {
        // The value is not shown, since it may hold a password.
        Some((name, value)) if Proxy::new(&value).is_err() => {
            bail!("${name} is not the address of an HTTP or SOCKS proxy; mend it or unset it")
        }
        _ => Ok(()),
    }
}

#[expect(
    deprecated,
    reason = "ring lacks only post-quantum key exchange, and all that is fetched is public"
)]
fn agent(uri: &Uri, proxy: Option<Proxy>, patience: Duration) -> ureq::Agent {
    // Fails only if it is installed already.
    let _ = rustls::crypto::ring::default_provider().install_default();
    let config = ureq::Agent::config_builder()
        .user_agent(concat!("rulebench/", env!("CARGO_PKG_VERSION")))
        .proxy(proxy)
        .https_only(uri.scheme_str() == Some("https"))
        .timeout_connect(Some(patience))
        .timeout_recv_response(Some(patience))
        .timeout_per_read(Some(patience))
        .timeout_per_write(Some(patience))
        .timeout_recv_body(Some(LONGEST_DOWNLOAD));
    config.build().into()
}

fn explained(error: ureq::Error, uri: &Uri) -> anyhow::Error {
    match error {
        ureq::Error::StatusCode(status) => anyhow!("{uri} answered with status {status}"),
        _ => anyhow!(
            "cannot reach {} ({error}). If this machine is offline, download\n  {uri}\nelsewhere \
             and give the file to `rulebench init`; --base names a mirror",
            uri.authority().map_or("the server", |authority| authority.as_str())
        ),
    }
}

fn progress_bar(name: &str, length: Option<u64>) -> ProgressBar {
    let (bar, template) = match length {
        Some(length) => (ProgressBar::new(length), "{msg} {bar:30} {bytes}/{total_bytes} {eta}"),
        None => (ProgressBar::no_length(), "{msg} {bytes}"),
    };
    let style = ProgressStyle::with_template(template);
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(name.to_owned())
}

/// Catches a network's sign-in page, and a download that was cut short without an error.
fn verify(name: &str, bytes: &[u8]) -> anyhow::Result<()> {
    ensure!(!bytes.is_empty(), "it is empty");
    if bytes.trim_ascii_start().starts_with(b"<") {
        bail!("it is a web page; the network may want you to sign in");
    }
    match name.rsplit('.').next() {
        Some("gz") => {
            let mut unpacked = MultiGzDecoder::new(bytes).take(DOWNLOAD_BYTES.most as u64);
            io::copy(&mut unpacked, &mut io::sink()).context("it does not unpack")?;
        }
        Some("conllu") => {
            let is_whole = bytes.ends_with(b"\n\n") || bytes.ends_with(b"\r\n\r\n");
            ensure!(is_whole, "it stops in the middle of a sentence");
        }
        _ => {}
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::net::{TcpListener, TcpStream};

    use super::*;

    /// Has `talk` answer one connection on loopback, and gives the host and port.
    fn serve(talk: impl FnOnce(&mut TcpStream) + Send + 'static) -> String {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap().to_string();
        std::thread::spawn(move || talk(&mut listener.accept().unwrap().0));
        address
    }

    fn answer(stream: &mut TcpStream, bytes: &[u8]) {
        assert!(stream.read(&mut [0; 4096]).unwrap() > 0);
        stream.write_all(bytes).unwrap();
    }

    fn get(server: &str, proxy: Option<Proxy>, patience: Duration) -> Result<String, ureq::Error> {
        let uri = format!("http://{server}/").parse().unwrap();
        agent(&uri, proxy, patience).get(&uri).call()?.into_body().read_to_string()
    }

    #[test]
    fn a_stalled_body_is_given_up() {
        let server = serve(|stream| {
            answer(stream, b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n# text");
            let _ = stream.read(&mut [0]);
        });
        let error = get(&server, None, Duration::from_millis(300)).unwrap_err();
        assert!(error.to_string().contains("timeout"), "{error}");
    }

    #[test]
    fn a_socks_proxy_is_used() {
        let server = serve(|stream| answer(stream, b"HTTP/1.1 200 OK\r\n\r\ndirect"));
        let proxy = serve(|stream| {
            answer(stream, &[5, 0]);
            answer(stream, &[5, 0, 0, 1, 127, 0, 0, 1, 0, 0]);
            answer(stream, b"HTTP/1.1 200 OK\r\nContent-Length: 7\r\n\r\nproxied");
        });
        let proxy = Proxy::new(&format!("socks5://{proxy}")).unwrap();
        assert_eq!(get(&server, Some(proxy), PATIENCE).unwrap(), "proxied");
    }

    #[test]
    fn a_proxy_of_an_unknown_kind_is_not_passed_over() {
        let check = |value: &str| {
            check_proxy_variables(|name| (name == "all_proxy").then(|| value.to_owned()))
        };
        assert!(check("").is_ok() && check("socks5h://127.0.0.1:1080").is_ok());
        assert!(check("socks9://127.0.0.1").unwrap_err().to_string().starts_with("$all_proxy"));
    }
}
