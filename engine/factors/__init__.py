"""Find components: maximum-likelihood PCA and PARAFAC by MILES (Bro, Sidiropoulos, Smilde)."""
