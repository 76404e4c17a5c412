#![no_main]

use askdraw_answer as read;

libfuzzer_sys::fuzz_target!(|reply: &str| {
    let spans = [
        read::integer(reply).map(|reading| reading.span),
        read::count(reply).map(|reading| reading.span),
        read::node_map(reply).map(|reading| reading.span),
        read::layers(reply).map(|reading| reading.span),
    ];
    assert!(spans.into_iter().flatten().all(|span| reply.get(span).is_some()));
});
