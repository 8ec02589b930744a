"""Code that several tests share: ways to run the product, and independent ways to compute what it should say.

solving.py, command_line.py, archive_script.py  run the provers, the command line and the archive's script
stages.py, tight.py                             prepare the input of one inner step of a prover
processes.py                                    watches other processes
lemmas.py                                       has the checker decide on the lemmas of a cell
written.py                                      reads an expression from the format's text
remez.py, sampled.py, truth.py                  E, and the values of expressions, by mpmath and SciPy alone
plain_program.py                                the paper's program without any conditioning
reading_back.py                                 reads a printed statement back into a problem
"""
