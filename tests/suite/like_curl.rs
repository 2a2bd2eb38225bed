//! Proxies, passwords and redirects: the servers must see of roundel what they see of curl.

use crate::server::{respond, serve_requests, whole};
use crate::support::*;
use std::io::{Read, Write};
use std::process::Command;
use std::sync::{Arc, Mutex};

const TABLE: &[u8] = b"lon,lat\n1,2\n";
const VARIABLES: [&str; 4] = ["http_proxy", "https_proxy", "all_proxy", "no_proxy"];

type Log = Arc<Mutex<Vec<String>>>;

/// Its port. It notes each request, and redirects one whose path ends in `/to/N` to the Nth of the places.
fn server(name: &'static str, log: &Log, places: Vec<String>) -> String {
    let log = log.clone();
    let address = serve_requests(move |request, stream| {
        let headers =
            ["host", "authorization", "proxy-authorization"].map(|header| request.header(header).unwrap_or(""));
        log.lock().unwrap().push(format!("{name} {} {headers:?}", request.path().to_lowercase()));
        match request.path().rsplit_once("/to/") {
            Some((_, at)) => {
                let place =
                    places[at.parse::<usize>().unwrap()].replace("PORT", &stream.local_addr()?.port().to_string());
                respond(stream, "302 Found", &format!("Location: {place}\r\nContent-Length: 0\r\n"), b"")
            }
            // A tunnel goes no further.
            None if !request.path().contains('/') => respond(stream, "403 Forbidden", "", b""),
            None => whole(stream, "", TABLE),
        }
    });
    address.rsplit(':').next().unwrap().to_owned()
}

fn with_variables<'a>(command: &'a mut Command, variables: &[(&str, &str)]) -> &'a mut Command {
    VARIABLES.iter().for_each(|name| _ = command.env_remove(name).env_remove(name.to_uppercase()));
    command.envs(variables.iter().copied())
}

#[track_caller]
fn assert_like_curl(log: &Log, url: &str, variables: &[(&str, &str)]) {
    let outcome = |command: &mut Command| {
        let ran = Ran::of(with_variables(command, variables));
        (ran.code == Some(0), std::mem::take(&mut *log.lock().unwrap()))
    };
    let expected = outcome(Command::new("curl").args(["-q", "--location", "--fail", url]));
    assert!(!expected.1.is_empty(), "{url} {variables:?}");
    assert_eq!(outcome(&mut Folder::new().command(&format!("symbols '{url}'"))), expected, "{url} {variables:?}");
}

#[test]
fn each_variable_sends_the_requests_that_it_does_for_curl() {
    let log = Log::default();
    let (port, proxy) = (server("server", &log, Vec::new()), server("proxy", &log, Vec::new()));
    let (url, bare) = (format!("http://a.maps.localhost:{port}/t.csv?k=1"), format!("127.0.0.1:{proxy}"));
    let (proxy, with_login) = (&*format!("http://{bare}"), &*format!("http://me:p%40ss@{bare}"));
    for name in ["http_proxy", "HTTP_PROXY", "https_proxy", "all_proxy", "ALL_PROXY"] {
        assert_like_curl(&log, &url, &[(name, proxy)]);
    }
    for address in [&bare, with_login, ""] {
        assert_like_curl(&log, &url, &[("http_proxy", address)]);
    }
    for list in ["*", "x.test, maps.localhost", ".maps.localhost", "A.MAPS.localhost", "aps.localhost", "x.test,,"] {
        assert_like_curl(&log, &url, &[("http_proxy", proxy), ("no_proxy", list)]);
        assert_like_curl(&log, &url, &[("all_proxy", proxy), ("NO_PROXY", list)]);
    }
    for (name, address) in [("https_proxy", proxy), ("HTTPS_PROXY", with_login), ("all_proxy", proxy)] {
        assert_like_curl(&log, &url.replace("http:", "https:"), &[(name, address)]);
    }
    let mut command = Folder::new().command(&format!("symbols {url}"));
    let ran = Ran::of(with_variables(command.current_dir("."), &[("http_proxy", "gopher://me:secret@127.0.0.1:1")]));
    assert!(log.lock().unwrap().is_empty() && !ran.stderr.contains("secret"));
    ran.fails(1, &["http_proxy is not the address of a proxy"]);
}

#[test]
fn passwords_and_redirects_go_where_they_do_for_curl() {
    let log = Log::default();
    let other = format!("http://b.localhost:{}/t.csv", server("other", &log, Vec::new()));
    let places = ["/my table.csv", "/cafés.csv", "../up/./t.csv?k=1", "http://a.localhost:PORT/t.csv", &other];
    let port = server("server", &log, places.map(str::to_owned).to_vec());
    let proxy = format!("127.0.0.1:{}", server("proxy", &log, Vec::new()));
    for login in ["", "me:p%40ss%3A@", "me@"] {
        for place in 0..places.len() {
            assert_like_curl(&log, &format!("http://{login}a.localhost:{port}/to/{place}"), &[]);
        }
    }
    let variables = [("http_proxy", &*proxy), ("no_proxy", "a.localhost")];
    assert_like_curl(&log, &format!("http://me:pass@a.localhost:{port}/to/4"), &variables);
}

#[test]
fn a_socks_proxy_is_used() {
    let (log, listener) = (Log::default(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    let (address, own_log) = (listener.local_addr().unwrap(), log.clone());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let mut exchange = |answer: &[u8]| {
                let mut asked = vec![0; 1000];
                let length = stream.read(&mut asked).unwrap();
                stream.write_all(answer).unwrap();
                asked[..length].to_vec()
            };
            exchange(&[5, 0]);
            let target = exchange(&[5, 0, 0, 1, 0, 0, 0, 0, 0, 0]);
            own_log.lock().unwrap().push(format!("{target:?}"));
            exchange(&[b"HTTP/1.1 200 OK\r\nContent-Length: 12\r\n\r\n", TABLE].concat());
        }
    });
    assert_like_curl(&log, "http://a.localhost:9/t.csv", &[("ALL_PROXY", &format!("socks5h://{address}"))]);
    assert_like_curl(&log, "http://127.1:9/t.csv", &[("ALL_PROXY", &format!("socks5://{address}"))]);
}
