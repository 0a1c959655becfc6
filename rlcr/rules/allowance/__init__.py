"""Fuel cost allowances, from the ISO's filing of 14 September 2004 in Docket EL00-95-109."""
