//! `inet serve`: the playground's server.

mod imports;
mod routes;

use std::io;
use std::net::Ipv4Addr;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use inet_core::Sources;
use inet_core::limits::{REQUEST_BYTES, REQUEST_SECONDS};
use tokio::net::TcpListener;
use tokio::sync::Semaphore;

use crate::args::Serve;
use crate::files::input::{detect, open};
use crate::terminal::console;
use crate::terminal::failure::{Failure, Outcome};
use imports::OwnImports;
use inet_workbench::playground::Playground;
use routes::Site;

const MOST_CONNECTIONS: usize = 128;

/// How many programs are worked on at once, which bounds the server's memory.
const MOST_JOBS: usize = 2;

pub(crate) fn serve(args: &Serve) -> Outcome {
    let mut playground =
        args.file.as_ref().map(|path| with_file(path, args)).transpose()?.unwrap_or_default();
    playground.derive = args.reading.derive;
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
        accept_for_ever(listener, Arc::new(Site { playground })).await
    })
}

fn with_file(path: &Path, args: &Serve) -> Outcome<Playground> {
    let mut sources = Sources::default();
    let file = open(path, &mut sources)?;
    let syntax = args.reading.syntax.map_or_else(|| detect(&sources, &[file]), Ok)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let text = sources.text(file).to_owned();
    Ok(Playground::with_file(
        name,
        syntax,
        text,
        OwnImports::of(syntax, sources, file, &args.reading),
    ))
}

async fn accept_for_ever(listener: TcpListener, site: Arc<Site>) -> Outcome {
    let connections = Arc::new(Semaphore::new(MOST_CONNECTIONS));
    while let Ok(permit) = connections.clone().acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else { continue };
        let site = site.clone();
        tokio::spawn(async move {
            let service = service_fn(|request| site.clone().respond(request));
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
