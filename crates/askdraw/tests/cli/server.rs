//! A scripted OpenAI-compatible server on loopback.

use std::sync::{Arc, Mutex};
use std::thread;

use serde_json::{Value, json};
use tiny_http::Response;

pub(crate) struct Server {
    pub(crate) url: String,
    requests: Arc<Mutex<Vec<Value>>>,
    listener: Arc<tiny_http::Server>,
}

impl Server {
    /// `script` gets the number of earlier requests and the request's body, and gives a status and a body.
    pub(crate) fn start(script: impl Fn(usize, &Value) -> (u16, Value) + Send + 'static) -> Server {
        let listener = Arc::new(tiny_http::Server::http("127.0.0.1:0").unwrap());
        let server =
            Server { url: format!("http://{}/v1", listener.server_addr()), requests: Arc::default(), listener };
        let (listener, requests) = (server.listener.clone(), server.requests.clone());
        thread::spawn(move || {
            for mut request in listener.incoming_requests() {
                let Ok(body) = serde_json::from_reader::<_, Value>(request.as_reader()) else { continue };
                let earlier = requests.lock().unwrap().len();
                requests.lock().unwrap().push(body.clone());
                let (status, reply) = script(earlier, &body);
                request.respond(Response::from_string(reply.to_string()).with_status_code(status)).ok();
            }
        });
        server
    }

    /// A server that always says `text`.
    pub(crate) fn saying(text: &'static str) -> Server {
        Server::start(move |_, _| completion(text, "stop"))
    }

    pub(crate) fn requests(&self) -> Vec<Value> {
        self.requests.lock().unwrap().clone()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.listener.unblock();
    }
}

pub(crate) fn completion(text: &str, finish_reason: &str) -> (u16, Value) {
    let choice = json!({"message": {"role": "assistant", "content": text}, "finish_reason": finish_reason});
    (200, json!({"model": "scripted", "choices": [choice], "usage": {"prompt_tokens": 900, "completion_tokens": 5}}))
}
