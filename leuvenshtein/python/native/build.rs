//! Python's symbols are found when the module is imported. The linker of macOS must be told so.

fn main() {
    println!("cargo::rerun-if-changed=native/build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "macos") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-undefined,dynamic_lookup");
    }
}
