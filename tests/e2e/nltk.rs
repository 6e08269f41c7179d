//! nltk
