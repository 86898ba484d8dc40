"""BRAND on the signals as they are, as in the paper: no filter, and no negative gains."""
