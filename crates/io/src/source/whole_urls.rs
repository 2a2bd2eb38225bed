//! Lets ureq ask a proxy for a plain http URL. By itself it only tunnels, which most proxies allow for https alone.
//!
//! The request is made to the proxy, with the whole URL as its path, and that path loses its first slash here.

use ureq::Error;
use ureq::unversioned::transport::{Buffers, ConnectionDetails, Connector, NextTimeout, Transport};

const METHOD: &[u8] = b"GET ";

#[derive(Debug)]
pub struct WholeUrls;

impl<T: Transport> Connector<T> for WholeUrls {
    type Out = WithoutSlash<T>;

    fn connect(&self, _: &ConnectionDetails, connection: Option<T>) -> Result<Option<Self::Out>, Error> {
        Ok(connection.map(WithoutSlash))
    }
}

#[derive(Debug)]
pub struct WithoutSlash<T>(T);

impl<T: Transport> Transport for WithoutSlash<T> {
    fn transmit_output(&mut self, mut amount: usize, timeout: NextTimeout) -> Result<(), Error> {
        let request = &mut self.0.buffers().output()[..amount];
        if request.strip_prefix(METHOD).is_some_and(|path| path.starts_with(b"/http://")) {
            request.copy_within(METHOD.len() + 1.., METHOD.len());
            amount -= 1;
        }
        self.0.transmit_output(amount, timeout)
    }

    fn buffers(&mut self) -> &mut dyn Buffers {
        self.0.buffers()
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        self.0.await_input(timeout)
    }

    fn is_open(&mut self) -> bool {
        self.0.is_open()
    }

    fn is_tls(&self) -> bool {
        self.0.is_tls()
    }
}
