#!/bin/bash
# Wannierises every seed in seeds.txt, and writes results/batch.csv:
#
#     find runs -name '*.win' | sort > seeds.txt
#     sbatch batch.sbatch
#
# If the time runs out, submit it again: the seeds that are finished are skipped.

#SBATCH --job-name=wanniergpu
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=2G
#SBATCH --time=01:00:00
# Two minutes before the limit, the running seeds write their checkpoints and the table is brought up to date.
#SBATCH --signal=TERM@120
# For large seeds, give each rank a GPU by removing one # here.
##SBATCH --gpus-per-task=1

# Some versions of srun do not inherit --cpus-per-task. With --wait=0, it lets rank 0 work on after the others have ended.
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --wait=0 wanniergpu batch --list seeds.txt --out results --write hr
