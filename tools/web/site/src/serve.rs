//! Serves the site to this computer alone, as plainly as any static server would.

use std::fs::File;
use std::net::Ipv4Addr;
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, anyhow};
use percent_encoding::percent_decode_str;
use tiny_http::{Header, Response, Server};

pub(crate) fn serve(site: &Path, port: u16) -> Result<()> {
    let server = Server::http((Ipv4Addr::LOCALHOST, port))
        .map_err(|cause| anyhow!("cannot serve on port {port}: {cause}; name another port"))?;
    println!("Serving http://{}/ until Ctrl-C.", server.server_addr());
    for request in server.incoming_requests() {
        let path = file_for(site, request.url()).filter(|path| path.is_file());
        let response = match path.and_then(|path| Some((File::open(&path).ok()?, path))) {
            Some((file, path)) => Response::from_file(file)
                .with_header(content_type(&path))
                .boxed(),
            None => Response::empty(404).boxed(),
        };
        // A browser may go away in the middle.
        request.respond(response).ok();
    }
    Ok(())
}

fn file_for(site: &Path, url: &str) -> Option<PathBuf> {
    let name = url.strip_prefix('/')?.split('?').next()?;
    let name = percent_decode_str(name).decode_utf8().ok()?;
    let name = Path::new(if name.is_empty() { "index.html" } else { &name });
    let is_inside = (name.components()).all(|part| matches!(part, Component::Normal(_)));
    is_inside.then(|| site.join(name))
}

fn content_type(path: &Path) -> Header {
    let kind = match path.extension().and_then(|extension| extension.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("json") => "application/json",
        _ => "application/octet-stream",
    };
    Header::from_bytes("Content-Type", kind).expect("plain ASCII")
}
