"""Movement between cells, estimated from where tagged fish were recaptured. The likelihood is in `models`."""
