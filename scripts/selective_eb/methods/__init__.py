"""The methods that compute confidence intervals. `extensions` holds those not in the paper."""
