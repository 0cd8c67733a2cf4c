//! Declares the tuning of one method as one record.

/// Defines `SETTINGS`. With the feature `tuning`, `LINKWRIGHT_TUNING="bounds.lead=2 ..."` overrides its numbers.
macro_rules! settings {
    ($method:literal; $($(#[$doc:meta])* $name:ident: $kind:ty = $value:expr,)*) => {
        pub(crate) struct Settings {
            $($(#[$doc])* pub $name: $kind,)*
        }

        #[cfg(not(feature = "tuning"))]
        pub(crate) const SETTINGS: Settings = Settings { $($name: $value,)* };

        #[cfg(feature = "tuning")]
        pub(crate) static SETTINGS: std::sync::LazyLock<Settings> = std::sync::LazyLock::new(|| Settings {
            $($name: $crate::settings::tuned(concat!($method, ".", stringify!($name), "="), $value),)*
        });
    };
}
pub(crate) use settings;

#[cfg(feature = "tuning")]
pub(crate) fn tuned<T: std::str::FromStr>(key: &str, usual: T) -> T {
    let given = std::env::var("LINKWRIGHT_TUNING").unwrap_or_default();
    let text = given.split_whitespace().find_map(|entry| entry.strip_prefix(key));
    text.map_or(usual, |text| text.parse().unwrap_or_else(|_| panic!("{key}{text} is no such number")))
}
