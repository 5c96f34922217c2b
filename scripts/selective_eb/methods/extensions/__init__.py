"""Our additions to the paper's methods. The paper's figures and tables use none of them."""
