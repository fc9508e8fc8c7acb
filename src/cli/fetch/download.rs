//! Downloads one file into memory, so that nothing is on disk until all of it has come.

use std::io::{self, Read};
use std::net::IpAddr;
use std::time::Duration;

use anyhow::{Context, anyhow, bail, ensure};
use flate2::read::MultiGzDecoder;
use indicatif::{ProgressBar, ProgressStyle};
use ureq::http::Uri;

use super::catalogue::OfferedFile;
use crate::limits::DOWNLOAD_BYTES;

const PATIENCE: Duration = Duration::from_secs(30);
const LONGEST_DOWNLOAD: Duration = Duration::from_secs(3600);

pub fn download(file: &OfferedFile) -> anyhow::Result<Vec<u8>> {
    let address = &file.address;
    let uri = address
        .parse::<Uri>()
        .ok()
        .filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
    let uri = uri.with_context(|| format!("`{address}` is not an http or https address"))?;
    let response = agent(&uri).get(&uri).call().map_err(|error| explained(error, &uri))?;
    let bar = progress_bar(&file.name, response.body().content_length());
    let (body, mut bytes) = (response.into_body().into_reader(), Vec::new());
    let read = bar.wrap_read(body).take(DOWNLOAD_BYTES.most as u64 + 1).read_to_end(&mut bytes);
    bar.finish_and_clear();
    read.with_context(|| format!("the download of {address} broke off"))?;
    DOWNLOAD_BYTES.admit(bytes.len()).with_context(|| address.clone())?;
    verify(&file.name, &bytes).with_context(|| format!("{address} is not the file expected"))?;
    Ok(bytes)
}

#[expect(
    deprecated,
    reason = "ring lacks only post-quantum key exchange, and all that is fetched is public"
)]
fn agent(uri: &Uri) -> ureq::Agent {
    // Fails only if it is installed already.
    let _ = rustls::crypto::ring::default_provider().install_default();
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
    let is_local = host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
    let config = ureq::Agent::config_builder()
        .user_agent(concat!("rulebench/", env!("CARGO_PKG_VERSION")))
        .proxy(ureq::Proxy::try_from_env().filter(|_| !is_local))
        .https_only(uri.scheme_str() == Some("https"))
        .timeout_connect(Some(PATIENCE))
        .timeout_recv_response(Some(PATIENCE))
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
