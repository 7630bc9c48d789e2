#!/bin/bash
# Share the trials of job.toml among the tasks of a Slurm array: sbatch solve.sbatch
#
# Each task finds its shard and its CPUs by itself, and the last to end writes the results. Submit
# the script again, unchanged, to finish what a time limit or scancel has cut short.

#SBATCH --job-name=comlmp
#SBATCH --array=0-9
#SBATCH --cpus-per-task=8
#SBATCH --time=4:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

exec comlmp solve job.toml --out run

# From a container, use this line instead. Apptainer passes Slurm's variables on, unless told --cleanenv.
# exec apptainer exec comlmp.sif comlmp solve job.toml --out run
