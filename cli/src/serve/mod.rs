//! `inet serve`: the playground's server. It keeps no state; the page sends its text and its moves.

mod api;
mod examples;
mod routes;

use std::net::Ipv4Addr;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;
use std::{io, slice};

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use inet_core::Sources;
use inet_core::limits::{REQUEST_BYTES, REQUEST_SECONDS};
use tokio::net::TcpListener;
use tokio::sync::Semaphore;

use crate::args::Serve;
use crate::console;
use crate::failure::{Failure, Outcome};
use crate::input::open;
use crate::recognise::detect;
use examples::Document;
use routes::Site;

const MOST_CONNECTIONS: usize = 128;

/// How many programs are worked on at once, which bounds the server's memory.
const MOST_JOBS: usize = 2;

pub(crate) fn serve(args: &Serve) -> Outcome {
    let document = args.file.as_ref().map(|path| document(path, args)).transpose()?;
    let failure = |cause: io::Error| {
        Failure::usage(
            format!("cannot listen on port {}: {cause}", args.port),
            "choose another with `--port`; 0 takes any that is free",
        )
    };
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .max_blocking_threads(MOST_JOBS)
        .build();
    runtime.map_err(failure)?.block_on(async {
        let listener =
            TcpListener::bind((Ipv4Addr::LOCALHOST, args.port)).await.map_err(failure)?;
        let port = listener.local_addr().map_err(failure)?.port();
        console::print(&format!("The playground is at http://127.0.0.1:{port}/ until Ctrl-C.\n"))?;
        accept_for_ever(listener, Arc::new(Site { port, document })).await
    })
}

fn document(path: &Path, args: &Serve) -> Outcome<Document> {
    let mut sources = Sources::default();
    let file = open(path, &mut sources)?;
    let syntax =
        args.syntax.map_or_else(|| detect(slice::from_ref(&path.into()), &sources, &[file]), Ok)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    Ok(Document { name, syntax: syntax.name(), source: sources.text(file).to_owned() })
}

async fn accept_for_ever(listener: TcpListener, site: Arc<Site>) -> Outcome {
    let connections = Arc::new(Semaphore::new(MOST_CONNECTIONS));
    while let Ok(permit) = connections.clone().acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else { continue };
        let site = site.clone();
        tokio::spawn(async move {
            let service = service_fn(|request| site.respond(request));
            let connection = http1::Builder::new()
                .keep_alive(false)
                .max_buf_size(REQUEST_BYTES.max)
                .serve_connection(TokioIo::new(stream), service);
            // The work has its own deadline; this one is for a client that stalls.
            let _ = tokio::time::timeout(
                2 * Duration::from_secs(REQUEST_SECONDS.max as u64),
                connection,
            )
            .await;
            drop(permit);
        });
    }
    Ok(())
}
