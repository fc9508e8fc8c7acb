//! BLEU and chrF.
